"""`[qc]`: the thresholds of the quality check."""

from windyield.settings.section import Section


class QcSettings(Section):
    pass
