"""S-N curves: life against stress."""

from rotabend.analysis.sn.compare import SeriesComparison, compare_series
from rotabend.analysis.sn.data import SnData
from rotabend.analysis.sn.fit import AUTO, MODELS, Model, fit_sn
from rotabend.analysis.sn.result import SnFit

__all__ = ["AUTO", "MODELS", "Model", "SeriesComparison", "SnData", "SnFit", "compare_series", "fit_sn"]
