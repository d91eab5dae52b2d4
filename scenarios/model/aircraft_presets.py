"""Real aircraft, as a scenario file would describe them. Each row of `power` has two steps."""

from typing import Any

PRESETS: dict[str, dict[str, Any]] = {
    # The fields from `endurance` on are fitted by tools/fit_matrice_100.py to the flights of
    # Rodrigues et al. 2021 (doi:10.1184/R1/12683453, CC BY 4.0). Those before it are assumed.
    "matrice-100": {
        "speed": "10 m/s",
        "payload": "1 kg",
        "battery": "99.9 Wh",
        "max_wind": "10 m/s",
        "endurance": "765 s",
        "climb": "3.00 m/s",
        "descent": "2.64 m/s",
        "take_off": "3.7 s",
        "landing": "29.6 s",
        "power": {
            "climb": [545, 745],
            "cruise": [470, 661],
            "drop": [485, 695],
            "hover": [485, 695],
            "descent": [456, 653],
        },
    },
    # DJI gives 16 km with 30 kg and the wind limit, and a dealer's blog 28 km empty. The endurance
    # and the power are what `range` makes of those. The speed and the battery are assumed.
    "flycart-30": {
        "speed": "15 m/s",
        "payload": "30 kg",
        "battery": "3969 Wh",
        "max_wind": "12 m/s",
        "endurance": "1904 s",
        "power": {
            "climb": [1.3, 2.3],
            "cruise": [1, 1.725],
            "drop": [1.1, 1.98],
            "hover": [1.1, 1.98],
            "descent": [0.9, 1.6],
        },
    },
    # The maker gives 95 km with 1 kg and 75 km with 5 kg, which fix the endurance and the cruise.
    # The rest is assumed, such as that flight on its rotors takes three times that on its wing.
    "wingcopter-198": {
        "speed": "25 m/s",
        "payload": "5 kg",
        "battery": "1628 Wh",
        "max_wind": "15 m/s",
        "endurance": "4175 s",
        "power": {
            "climb": [3.3, 4.38],
            "cruise": [1, 1.345],
            "drop": [3, 4.0],
            "hover": [3, 4.0],
            "descent": [2.7, 3.6],
        },
    },
}
