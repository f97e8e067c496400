"""Set the error estimates of 198 random 2D cases against much finer solves. Takes 20 CPU minutes.

python benchmarks/error_estimates.py [SEED [FAMILY ...]] [--keep FOLDER] [--record]
"""

import estimates
from random_cases import SHARES, Settings, random_cases


def finer(family: str) -> Settings:
    tolerance = 2.5e-4 if family in ("geneva", "chain") else 5e-5
    return {"model.tolerance": tolerance, "model.error_estimate": False}


if __name__ == "__main__":
    estimates.main(__doc__, SHARES, random_cases, finer, "Pressure")
