"""R's survival package through rpy2, in a process of its own.

R counts a spell at risk just after its entry, so entries move back by less than any gap.
"""

import pickle
import subprocess
import sys

import numpy as np

CODE = """
function(entry, exit, ended, weight, id, a, b, layer) {
  library(survival)
  time <- Surv(entry - 1e-4, exit, ended)
  fit <- survfit(time ~ 1, weights = weight, id = seq_along(exit), robust = FALSE)
  cox <- coxph(time ~ a + b + strata(layer), weights = weight, cluster = id, ties = "efron",
               control = coxph.control(eps = 1e-11, toler.chol = 1e-13))
  test <- coxph(time ~ a, weights = weight, cluster = id, ties = "efron")
  list(time = fit$time, survival = fit$surv,
       quantiles = quantile(fit, c(0.1, 0.25, 0.5, 0.75, 0.9), conf.int = FALSE),
       mean = sum(diff(c(0, fit$time)) * c(1, head(fit$surv, -1))),
       coefficients = coef(cox), errors = sqrt(diag(vcov(cox))), score = test$rscore)
}
"""


def ask(*tables):
    """Each table is the arguments of CODE, as arrays."""
    plain = [[np.asarray(column, dtype=float).tolist() for column in table] for table in tables]
    done = subprocess.run(
        [sys.executable, __file__], input=pickle.dumps(plain), capture_output=True
    )
    assert done.returncode == 0, done.stderr.decode()
    return pickle.loads(done.stdout)


if __name__ == "__main__":
    from rpy2 import rinterface as r

    r.initr()
    function, answers = r.evalr(CODE), []
    for table in pickle.load(sys.stdin.buffer):
        answer = function(*map(r.FloatSexpVector, table))
        values = (np.array(r.baseenv["as.double"](value).memoryview()) for value in answer)
        answers.append(dict(zip(answer.names, values, strict=True)))
    pickle.dump(answers, sys.stdout.buffer)
