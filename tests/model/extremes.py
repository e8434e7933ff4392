"""Seeded parameters from all over the domain, as data."""

import math
import random


class Extremes(random.Random):
    def scale(self, low, high):
        """Between 10^low and 10^high: half the time within a factor of ten of 1."""
        return 10 ** (self.uniform(low, high) if self.random() < 0.5 else self.uniform(-1, 1))

    def count(self, digits=13):
        return self.choice([1, 2, self.randint(3, 60), round(10 ** self.uniform(0, digits))])

    def alpha(self):
        return self.choice([0.0, self.random(), 10 ** self.uniform(-15, -1), 1 - 10 ** self.uniform(-15, -1)])

    def generalized_gamma(self):
        alpha = self.choice([self.alpha(), self.alpha(), -self.scale(-15, 1.2)])
        zeta = 0.0 if alpha > 0 and self.random() < 0.25 else self.scale(-6, 6)
        return {"family": "generalized_gamma", "alpha": alpha, "zeta": zeta, "theta": self.scale(-6, 6)}

    def stable_beta(self):
        alpha = self.alpha()
        beta = self.choice([self.scale(-15, 9) - alpha, self.scale(-15, 9) - alpha, 1.0])
        beta = max(beta, math.nextafter(-alpha, 1))
        return {"family": "stable_beta", "alpha": alpha, "beta": beta, "theta": self.scale(-6, 6)}

    def levy(self):
        return self.choice([self.generalized_gamma, self.stable_beta])()

    def kappa(self, levy):
        return (levy.get("zeta") or 1.0) * self.scale(-20, 12)

    def group(self):
        slab = self.choice(
            [
                {"family": "bernoulli"},
                {"family": "poisson", "rate": self.scale(-12, 4)},
                {"family": "negative_binomial", "r": self.scale(-12, 6)},
                {"family": "gamma", "shape": self.scale(-6, 9), "rate": self.scale(-6, 6)},
                {"family": "normal", "mean": self.gauss(0, 10), "sd": self.scale(-6, 6)},
            ]
        )
        levy = self.levy() if slab["family"] == "poisson" else self.stable_beta()
        return {"rows": self.count(11), "slab": slab, "levy": levy}

    def value(self, slab):
        if slab["family"] == "gamma":
            return slab["shape"] / slab["rate"] * self.lognormvariate(0, min(1, slab["shape"] ** -0.5))
        if slab["family"] == "normal":
            return self.gauss(slab["mean"], slab["sd"])
        return 1 if slab["family"] == "bernoulli" else self.count()

    def model_and_draw(self):
        groups = [self.group() for _ in range(self.randint(1, 3))]
        occurrences = []
        for feature in range(self.randint(0, 3)):
            for _ in range(self.randint(1, 3)):
                j = self.randrange(len(groups))
                rows = self.sample(range(groups[j]["rows"]), min(groups[j]["rows"], self.randint(1, 4)))
                values = [self.value(groups[j]["slab"]) for _ in rows]
                occurrences.append({"feature": feature, "group": j, "rows": rows, "values": values})
        return {"base": self.levy(), "groups": groups, "mass": self.scale(-6, 3)}, {
            "occurrences": occurrences
        }
