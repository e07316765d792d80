"""Turn the readings of an energy counter into the energy of each period, past its faults."""

from dataclasses import dataclass

import numpy as np

from windyield.etl.columns.output.levels import Mask, Values, highest_level

# As multiples of the highest steady rise: a rise that may be a catching up, and one that is no
# output at all.
_CATCH_UP, _JUMP = 1.25, 3.0
# With fewer rises than this, the highest says little of what is possible.
_MIN_RISES = 30
# A counter that ticks fewer times than this in a period of full output makes light wind a stop.
_MIN_TICKS = 40
# A counter of net energy runs slowly backwards while the turbine stands still.
_MAX_DRAWN_SHARE = 0.05
_BREAKS_AHEAD = 20
_WIND_BINS = 30


@dataclass(frozen=True, kw_only=True)
class CounterRises:
    """The rise from each reading to the next, which is NaN if unknown, and what was wrong there."""

    rises: Values
    # The counter left its track and came back, so the rise over that time was shared out.
    is_misread: Mask
    # It stood still and then caught up, and that rise was shared out too.
    is_stalled: Mask
    # It was reset or replaced.
    is_reset: Mask
    is_rolled_over: Mask
    # It moves too seldom to show the output of single periods.
    is_coarse: bool


def counter_rises(readings: Values, steps: Values, wind: Values | None = None) -> CounterRises:
    """Return the rises between one counter's readings, which are in order of time.

    `steps` is the number of periods from each reading to the next. `wind` is the speed in each of
    those intervals, in any unit. A rise that spans several periods is shared out as the wind
    suggests, or else evenly.
    """
    rises = np.diff(readings).round(6)
    top, is_held = _highest_rise(rises[steps == 1])
    limit = _JUMP * top * np.maximum(steps, 1)
    is_rolled_over = _correct_rollovers(readings, rises, limit)
    drawn = _MAX_DRAWN_SHARE * top if np.count_nonzero(rises > 0) >= _MIN_RISES else 0.0
    is_break = (rises < -drawn) | (rises > limit)
    spans = _excursions(readings, rises, is_break, limit, drawn)
    is_misread, is_stalled = np.zeros((2, len(rises)), bool)
    for span in spans:
        is_misread[span] = True
    is_reset = _with_dead_ends(rises, is_break & ~is_misread, top)
    tick = _coarse_tick(rises[~is_break], top)
    if not tick and (wind is not None or not is_held):
        for span in _stalls(rises, steps, is_misread, 0 if is_held else top, top):
            is_stalled[span], is_reset[span] = True, False
            spans.append(span)
    rises[is_reset] = np.nan
    is_sound = ~(is_reset | is_misread) & (steps == 1) & (is_held | ~is_stalled)
    if spans:
        expected = _expected_rises(rises, is_sound, wind).clip(1e-9) * steps
        for span in spans:
            rises[span] = rises[span].sum() * expected[span] / expected[span].sum()
    if tick and wind is not None:
        first = _between_ticks(rises, tick, _expected_rises(rises, is_sound, wind) * steps)
        # The first pass shows the stops, which would lower what is expected of a running turbine.
        expected = _expected_rises(rises, is_sound & (first > 0), wind)
        rises = _between_ticks(rises, tick, expected * steps)
    return CounterRises(
        rises=np.where(steps == 1, rises.round(6), np.nan),
        is_misread=is_misread,
        is_stalled=is_stalled & (not is_held),
        is_reset=is_reset,
        is_rolled_over=is_rolled_over,
        is_coarse=bool(tick) or is_held,
    )


def _highest_rise(rises: Values) -> tuple[float, bool]:
    """Return the most that the counter rises in a period, and whether it only moves now and then.

    Rises beside a fall or a standstill are left out if they can be, as faults are among them.
    """
    is_up = rises > 0
    steady = rises[1:-1][is_up[:-2] & is_up[1:-1] & is_up[2:]]
    if is_up.sum() < _MIN_RISES:
        return 100 * highest_level(rises, 100) or np.inf, False
    if len(steady) < is_up.sum() / 20:
        return highest_level(rises), True
    return highest_level(steady), False


def _coarse_tick(rises: Values, top: float) -> float:
    """Return the step that the counter moves by, if it is too large for the period, and else 0."""
    moves = rises[rises > 0]
    if len(moves) < _MIN_RISES or len(moves) == len(rises):
        return 0.0
    ticks = moves / moves.min()
    is_coarse = top < _MIN_TICKS * moves.min() and np.allclose(ticks, ticks.round(), atol=0.01)
    return float(moves.min()) if is_coarse else 0.0


def _correct_rollovers(readings: Values, rises: Values, limit: Values) -> Mask:
    """Correct the falls where the counter ran out of digits or bits, and return where they are."""
    is_rolled_over = np.zeros(len(rises), bool)
    sizes = np.outer([1, 2**15, 2**16, 2**24, 2**31, 2**32], 10.0 ** np.arange(-3, 13)).ravel()
    falls = np.flatnonzero((rises < 0) & (readings[1:] >= 0))
    fullest = np.quantile(readings[falls], 0.9) if len(falls) else 0.0
    for at in falls:
        size = sizes[sizes > readings[at]].min(initial=np.inf)
        most = min(limit[at] / 2, size / 20)
        # A counter that is reset each day ends at any level, and a full one always at the same.
        if size + rises[at] <= most and size > fullest and np.isfinite(size):
            rises[at], is_rolled_over[at] = size + rises[at], True
    return is_rolled_over


def _excursions(
    readings: Values, rises: Values, is_break: Mask, limit: Values, drawn: float
) -> list[slice]:
    """Return the spans of rises in which the counter leaves its track and comes back to it."""
    breaks, pairs = np.flatnonzero(is_break), []
    # Daily resets are all falls, and no excursion.
    for ahead in range(1, _BREAKS_AHEAD):
        firsts, lasts = breaks[:-ahead], breaks[ahead:]
        pairs.append(np.c_[firsts, lasts][np.maximum(rises[firsts], rises[lasts]) > 0])
    # A small error breaks the track on one side only.
    falls = breaks[rises[breaks] < 0]
    pairs += [np.c_[falls, falls + 1][falls + 1 < len(rises)], np.c_[falls - 1, falls][falls > 0]]
    tries = np.concatenate(pairs)
    allowed = np.append(0, np.minimum(limit, 1e12).cumsum()) / 2
    first, end = tries[:, 0], tries[:, 1] + 1
    net = readings[end] - readings[first]
    tries = tries[
        (net >= -drawn * np.minimum(end - first, 10)) & (net <= allowed[end] - allowed[first])
    ]
    spans, taken = [], set[int]()
    # The nearest way back is the true one.
    for ends in sorted(tries.tolist(), key=lambda pair: pair[1] - pair[0]):
        span = slice(ends[0], ends[1] + 1)
        if taken.isdisjoint(ends) and rises[span].min() < 0:
            spans.append(span)
            taken.update(range(span.start, span.stop))
    return spans


def _with_dead_ends(rises: Values, is_reset: Mask, top: float) -> Mask:
    """Add to the resets a constant reading at either end of the record, far off the track."""
    is_reset = is_reset.copy()
    for order in (slice(None), slice(None, None, -1)):
        moves = np.flatnonzero(rises[order])
        if len(moves) and is_reset[order][moves[0]] and abs(rises[order][moves[0]]) > 200 * top:
            is_reset[order][: moves[0]] = True
    return is_reset


def _stalls(rises: Values, steps: Values, is_taken: Mask, least: float, top: float) -> list[slice]:
    """Return the spans in which the counter stands still, and then rises by more than `least`."""
    places = np.arange(len(rises))
    last_move = np.maximum.accumulate(np.where((rises != 0) | is_taken, places, -1))
    ends = np.flatnonzero((rises > _CATCH_UP * least * steps) & ~is_taken & (places > 0))
    spans = [slice(last_move[end - 1] + 1, end + 1) for end in ends if last_move[end - 1] < end - 1]
    return [span for span in spans if rises[span].sum() <= _CATCH_UP * top * steps[span].sum()]


def _expected_rises(rises: Values, is_sound: Mask, wind: Values | None) -> Values:
    """Return for each period the mean of the sound rises at its wind speed, or else of them all."""
    mean = rises[is_sound].mean() if is_sound.any() else 1.0
    if wind is None or (known := is_sound & (wind >= 0)).sum() < 3 * _WIND_BINS:
        return np.full(len(rises), mean)
    bins = np.array_split(np.flatnonzero(known)[np.argsort(wind[known])], _WIND_BINS)
    curve = np.interp(wind, [np.median(wind[at]) for at in bins], [rises[at].mean() for at in bins])
    return np.where(wind >= 0, curve, mean)


def _between_ticks(rises: Values, tick: float, expected: Values) -> Values:
    """Return rises that follow the expected ones, but never stray a tick from the counter."""
    smooth, ahead = rises.copy(), 0.0
    for at in np.flatnonzero(~np.isnan(rises)):
        # Steering gently back towards the counter avoids most abrupt corrections.
        steered = expected[at] * (1 - 0.3 * ahead / tick)
        lead = min(max(ahead + steered - rises[at], -0.75 * tick), 0.75 * tick)
        smooth[at], ahead = rises[at] + lead - ahead, lead
    return smooth
