import json
from typing import Annotated

import typer

from jagswrap.core.messages import Message, about, message, worded
from jagswrap.core.names import COMMAND_LINE


def doctor(
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
) -> None:
    """Show what is installed, what is missing, and the fix.

    The exit status is 2 if the default engine does not work. That is pyjags, or JAGS's own program
    where pyjags is absent. R is needed only for crosscheck and for the rjags engine.
    """
    from jagswrap.sampling.engines.doctor import examine
    from jagswrap.sampling.engines.installation import untested

    checks = examine()
    if as_json:
        problems = [one for c in checks if c.fix for one in about(c.name, [c.fix])]
        problems += filter(None, (untested(c.version or "") for c in checks if "JAGS" in c.name))
        found = {"estimates": [], "warnings": problems, "checks": list(map(vars, checks))}
        print(json.dumps(found, default=Message.text))
    else:
        for check in checks:
            verdict = ["fix:", check.fix] if check.fix else ["ok"]
            print(f"{check.name:<15} {check.version or 'missing':<8}", *verdict, end="")
            print(f" ({worded(check.remark, COMMAND_LINE)})" if check.remark else "")
        if any(check.fix and not check.required for check in checks):
            print("", message("sampling.r-optional"), sep="\n")
    if any(check.fix and check.required for check in checks):
        raise typer.Exit(2)
