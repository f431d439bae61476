"""The numbers of the verdict that are choices and not physics. docs/verdict.md gives the main ones."""

from dataclasses import dataclass

# Waves and shaking are simulated this many times as high as the case gives. That covers the coarse facets
# of those runs, and a worse wave between those that were tried.
RAISED = 1.15

# A random sea is a danger if it reaches a boundary with more than this probability in its duration. The most
# probable largest motion is exceeded in 63 % of storms, so it is no safe measure.
MOST_PROBABILITY = 0.01

# A pass with less than this share of its limit to spare is a caution. Weights are seldom known better.
LEAST_SPARE = 0.05

# A motion that goes this share of the way to a capsize is a caution. The righting lever peaks about there,
# and a slightly higher wave may take it all the way.
NEAR_CAPSIZE = 0.5

# The search climbs from each simulated attempt that uses more than this share of its room. That spends the
# work where a loss is possible.
CLIMBED_FROM = 0.4

# It also follows each attempt that comes to this share of the worst one. A climb seldom gains more.
RIVAL = 0.7

# The utilisation of a capsize at the angle where stability vanishes. A wave may still carry the hull back.
AT_THE_RIDGE = 0.9

# Linear theory judges the shaking of a sump if it uses less than this share of the room to every boundary.
# The water under the hull is then a plane that hardly changes the stiffness.
LINEAR_UP_TO = 0.25

# A hull that nothing holds in a shaken sump drifts and turns. It is watched for this many periods of the
# shaking or of its roll, which is some minutes. Given time without end, any such hull would meet a wall.
DRIFT_PERIODS = 150

# Waves are tried from this part of the slowest natural frequency, where a deep heel may bring it, to this
# multiple of the fastest, which is beyond the principal parametric zone.
SLOWEST_WAVE, FASTEST_WAVE = 0.5, 2.3

# So many random storms are counted, each of so many natural periods. They are raised until a sea with the
# highest allowed probability would lose three, so that 19 such seas in 20 lose at least one.
STORMS, STORM_PERIODS, SURE_LOSSES = 16, 100, 3

# The storms are counted if a group of waves uses more than this share of its room. A real sea has more ways
# to capsize a hull than the groups have, and at resonance it does so at five sixths of their height.
COUNTED_FROM = 0.6

# They are also counted if the slow drift uses more than this share of a line's strength. Lines that snatch
# pass energy from one motion to another, which the statistics of the drift leave out.
SNATCHED_FROM = 0.3

# A linear threshold or angle with a smaller margin is a caution. Linear theory is only a guide near its end.
THIN_MARGIN = 1.5

# A limit is found to within this share of its value, on the safe side. A report shows three digits.
LIMIT_TOLERANCE = 0.015

# The search for a limit steps by this share of the mass or of the metacentric height. That moves a natural
# frequency by about the width of its resonance.
LIMIT_STEP = 0.15

# A remedy may make the hull up to this many times as wide or as long. More is another design.
MOST_ENLARGED = 2.0

# Over a bank, water that is shallower than this share of the solved depth is a caution. The added mass grows
# as the gap under the keel closes.
SAME_DEPTH = 0.8


@dataclass(frozen=True)
class Resolution:
    """How closely the situations are tried at first. The worst of them are then narrowed down.

    directions: of each horizontal load, round the compass. periods: of waves, in each doubling of the period.
    """

    directions: int = 16
    periods: int = 10


RESOLUTION = Resolution()
