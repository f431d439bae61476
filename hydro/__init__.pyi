from .case.case import Case as Case
from .case.reader import load_case as load_case
from .coefficients.reference_point import move_reference_point as move_reference_point
from .coefficients.storage import load_coefficients as load_coefficients
from .coefficients.storage import save_coefficients as save_coefficients
from .errors import ConvergenceError as ConvergenceError
from .errors import HydroWarning as HydroWarning
from .errors import InputError as InputError
