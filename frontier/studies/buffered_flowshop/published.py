"""Figures from Färber (2006), and the instances of Taillard (1993) that he used."""

from typing import NamedTuple

HYBRID_COLUMNS = ("A_P", "A_NP", "A_C", "A_MSS", "GA", "fixed input", "semi CLP", "semi GA")
HYBRIDS = {
    4: (481.2, 481.2, 480.0, 477.7, 474.9, 483.1, 480.7, 480.7),
    6: (564.6, 564.6, 563.4, 537.1, 537.6, 647.5, 620.1, 620.1),
    8: (589.6, 589.6, 589.6, 589.1, 586.0, 673.6, 644.8, 638.2),
    10: (736.1, 742.4, 735.5, 740.9, 724.0, 813.7, 791.2, 757.5),
}
"""Makespan + 0.3 × setup cost, by number of jobs (Tables 8.2 to 8.5)."""

TAILLARD_COLUMNS = ("permutation", "I3", "best layout")
TAILLARD_GAPS = {
    (20, 5): (0.09, -0.09, -0.09),
    (20, 10): (0.62, 0.15, -0.05),
    (20, 20): (0.39, 0.08, -0.08),
    (50, 5): (0.05, 0.01, -0.08),
    (50, 10): (2.41, 1.99, 1.86),
}
"""Mean percent above the best permutation makespans, by jobs and stations (Tables 7.6 to 7.16).

These are the best of eight runs.
"""
TAILLARD_MEANS = {
    "permutation": (0.43, 1.04, 0.84, 0.20, 2.97),
    "I3": (0.25, 0.77, 0.51, 0.17, 2.71),
}
"""The same for a single run, as the mean of the eight. The sizes are in the order above."""
BRUCKER = {
    "0 places": (15.85, 14.79, 8.35, 19.47, 26.30),
    "1 place": (2.84, 4.44, 3.10, 2.92, 7.33),
    "unlimited": (-0.40, 2.84, 3.24, 0.80, 4.43),
}
"""The same for the tabu search of Brucker, Heitmann and Hurink (2003), as Färber quotes it."""

_SEEDS = """
873654221 379008056 1866992158 216771124 495070989
402959317 1369363414 2021925980 573109518 88325120
587595453 1401007982 873136276 268827376 1634173168
691823909 73807235 1273398721 2065119309 1672900551
479340445 268827376 1958948863 918272953 555010963
2010851491 1519833303 1748670931 1923497586 1829909967
1328042058 200382020 496319842 1203030903 1730708564
450926852 1303135678 1273398721 587288402 248421594
1958948863 575633267 655816003 1977864101 93805469
1803345551 49612559 1899802599 2013025619 578962478
"""
# As listed by Naderi, Ruiz and Roshanaei (INFORMS Journal on Computing, 2023).
_BEST_PERMUTATIONS = """
1278 1359 1081 1293 1235 1195 1234 1206 1230 1108
1582 1659 1496 1377 1419 1397 1484 1538 1593 1591
2297 2099 2326 2223 2291 2226 2273 2200 2237 2178
2724 2834 2621 2751 2863 2829 2725 2683 2552 2782
2991 2867 2839 3063 2976 3006 3093 3037 2897 3065
"""


class Benchmark(NamedTuple):
    jobs: int
    machines: int
    seed: int
    best_permutation: int


TAILLARD = {
    f"ta{index + 1:03}": Benchmark(*list(TAILLARD_GAPS)[index // 10], int(seed), int(best))
    for index, (seed, best) in enumerate(
        zip(_SEEDS.split(), _BEST_PERMUTATIONS.split(), strict=True)
    )
}
