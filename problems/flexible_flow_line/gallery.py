"""The arguments of the example lines."""

from typing import Any

import numpy as np

from frontier.problems.flexible_flow_line.instances import longest_setups


def electronics_line() -> dict[str, Any]:
    placement = [[0, 14, 22, 18], [12, 0, 9, 20], [24, 10, 0, 16], [17, 21, 13, 0]]
    soldering = [[0, 4, 11, 4], [4, 0, 11, 3], [8, 8, 0, 8], [4, 3, 11, 0]]
    testing = [[0, 6, 6, 0], [6, 0, 5, 0], [7, 5, 0, 0], [0, 0, 0, 0]]
    return {
        "stages": [
            {"name": "Placement", "machines": 2},
            {"name": "Soldering", "machines": 1},
            {"name": "Testing", "machines": 2},
        ],
        "processing": {
            "Controller": [34, 12, 30],
            "Display": [22, 9, 26],
            "Power": [28, 16, 18],
            "Sensor": [15, 7, 0],
        },
        "demand": {"Controller": 2, "Display": 2, "Power": 1, "Sensor": 2},
        "setups": [placement, soldering, testing],
        "initial_setups": [[10, 10, 10, 10], [5, 5, 5, 5], [4, 4, 4, 0]],
        "release": {"Power": 20},
    }


def dye_house() -> dict[str, Any]:
    """Going to a lighter shade takes a long wash; going darker, a rinse."""
    shades = np.arange(6)
    lighter = shades[:, np.newaxis] - shades
    washes = np.where(lighter > 0, 15 + 9 * lighter, -4 * lighter)
    return {
        "stages": [
            {"name": "Bleaching", "machines": 2},
            {"name": "Dyeing", "machines": 4},
            {"name": "Drying", "machines": 2, "ready": 60},
            {"name": "Finishing", "machines": 2},
        ],
        "processing": {
            "White": [50, 0, 30, 25],
            "Yellow": [40, 70, 30, 20],
            "Red": [30, 90, 35, 30],
            "Green": [30, 85, 30, 0],
            "Navy": [0, 110, 40, 35],
            "Black": [0, 130, 40, 35],
        },
        "demand": {"White": 6, "Yellow": 3, "Red": 4, "Green": 3, "Navy": 5, "Black": 3},
        "setups": [0 * washes, washes, washes // 4, 8 * (lighter != 0)],
    }


def kurz_one_stage() -> dict[str, Any]:
    """The worked example with one stage in Kurz (2001)."""
    setups = np.zeros((6, 6))
    setups[np.triu_indices(6, 1)] = [
        *(394.26, 455.17, 447.97, 378.30, 380.27),
        *(412.94, 521.70, 482.70, 390.24),
        *(463.84, 425.67, 453.40),
        *(522.35, 408.66),
        396.63,
    ]
    setups += setups.T
    times = [4697.51, 7019.87, 4115.43, 6417.20, 4114.94, 6007.01]
    return {
        "stages": [2],
        "processing": {f"J{job}": [time] for job, time in enumerate(times, 1)},
        "setups": [setups],
        "initial_setups": [longest_setups(setups)],
    }


def kurz_four_stages() -> dict[str, Any]:
    """The worked example with four stages in Kurz (2001)."""
    times = np.array(
        [
            [0, 63, 62, 54, 53, 0],
            [70, 73, 0, 0, 52, 57],
            [73, 71, 0, 57, 0, 0],
            [70, 64, 0, 0, 0, 63],
        ]
    )
    among_visitors = [
        [[3, 2, 0, 4], [0, 15, 15, 19], [23, 0, 15, 15], [17, 22, 0, 20], [18, 16, 20, 0]],
        [[4, 4, 8, 7], [0, 4, 8, 7], [0, 0, 6, 0], [19, 13, 0, 16], [16, 17, 20, 0]],
        [[3, 2, 3], [0, 4, 5], [5, 0, 6], [20, 19, 0]],
        [[0, 3, 5], [0, 4, 1], [4, 0, 2], [18, 21, 0]],
    ]
    setups = np.zeros((4, 7, 6))
    for table, row, given in zip(setups, times, among_visitors, strict=True):
        jobs = np.flatnonzero(row)
        table[np.ix_(np.append(0, jobs + 1), jobs)] = given
    return {
        "stages": [{"machines": 2, "ready": ready} for ready in (20, 36, 56, 74)],
        "processing": {f"J{job}": row for job, row in enumerate(times.T.tolist(), 1)},
        "setups": setups[:, 1:],
        "initial_setups": setups[:, 0],
    }
