import dataclasses
import json
from typing import Annotated

import typer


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
        problems = [f"{check.name}: {check.fix}" for check in checks if check.fix]
        problems += filter(None, (untested(c.version or "") for c in checks if "JAGS" in c.name))
        rows = [dataclasses.asdict(check) for check in checks]
        print(json.dumps({"estimates": [], "warnings": problems, "checks": rows}))
    else:
        for check in checks:
            verdict = f"fix: {check.fix}" if check.fix else "ok"
            verdict += f" ({check.remark})" if check.remark else ""
            print(f"{check.name:<15} {check.version or 'missing':<8} {verdict}")
        if any(check.fix and not check.required for check in checks):
            print("\nR, rjags and rpy2 are needed only for crosscheck and --engine rjags.")
    if any(check.fix and check.required for check in checks):
        raise typer.Exit(2)
