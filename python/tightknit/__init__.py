"""Find the dense parts of graphs and set systems, exactly, with proofs."""

# ruff: noqa: F403
from . import examples as examples
from . import scale as scale
from ._cliques import *
from ._control import Progress as Progress
from ._core import __version__ as __version__
from ._density import *
from ._errors import InputError as InputError
from ._errors import InputWarning as InputWarning
from ._errors import LimitError as LimitError
from ._errors import VerificationError as VerificationError
from ._flow import *
from ._general import *
from ._graph import *
from ._io import *
from ._io.sets import *
from ._modularity import *
from ._plex import *
from ._polish import *
from ._sets import *
