from .case.case import Case as Case
from .case.reader import load_case as load_case
from .errors import ConvergenceError as ConvergenceError
from .errors import HydroWarning as HydroWarning
from .errors import InputError as InputError
