"""Claims share what is known of where a variable can lie, which must not move their points."""

from numeric.cases import claim

from hibp_verify.routes.numeric import sampler
from hibp_verify.routes.numeric.points import points

# The same names under conditions that differ in one thing.
ASSUMED = ["0 < x < y", "0 <= x < y", "0 < x < y; x integer", "0 < x < y; y integer", "0 < x < y; y < 1"]


def test_points_do_not_depend_on_earlier_claims():
    def built(assumed, forget):
        if forget:
            sampler._variable.cache_clear()
        return list(points(sampler.Sampler(claim(f"x + y = y + x | {assumed}"), 0), 20))

    alone = [built(assumed, forget=True) for assumed in ASSUMED]
    assert [built(assumed, forget=False) for assumed in ASSUMED] == alone
    assert all(found != alone[0] for found in alone[1:])
