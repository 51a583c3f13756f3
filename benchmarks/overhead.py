"""`jagswrap.sample` against bare pyjags: one chain of a logistic regression, in fresh processes"""

from benchmarks.measure import python, verdict

SETUP = """
import numpy as np
model = '''model {
  for (k in 1:2) { b[k] ~ dnorm(0, 0.1) }
  for (i in 1:length(y)) { y[i] ~ dbern(ilogit(b[1] + b[2] * x[i])) }
}'''
random = np.random.default_rng(1)
x = random.normal(size=300)
data = {"x": x, "y": 1.0 * (random.logistic(size=300) < x)}
"""
BARE = """import pyjags
pyjags.Model(model, data=data, chains=1, adapt=1000, progress_bar=False).sample({}, vars=["b"])"""
OURS = """import jagswrap
jagswrap.sample(model, data, "b", chains=1, burn_in=0, iterations={})"""


def main():
    def run(code, iterations):
        return python("-c", SETUP + code.format(iterations))

    pace = (run(BARE, 20_000)[0] - run(BARE, 1)[0]) / 20_000
    iterations = round(10 / pace)
    pairs = [(run(OURS, iterations), run(BARE, iterations)) for _ in range(3)]
    ours, bare = (min(side) for side in zip(*pairs, strict=True))
    print(f"  {iterations:,} iterations: {ours[0]:.1f} s against {bare[0]:.1f} s")
    verdict("time against bare pyjags", ours[0] / bare[0], most=1.1)
    tenth = run(OURS, iterations // 10)
    verdict("time at 10 times the iterations", ours[0] / tenth[0], most=10)
    verdict("memory at 10 times the iterations", ours[1] / tenth[1], most=10)
