import subprocess
import sys

CODE = """
import sys
from frontier.cli.startup import skip_blas_probe
skip_blas_probe()
assert "numba.np.arraymath" in sys.modules and "scipy.linalg" not in sys.modules
import scipy.linalg.cython_blas
"""


def test_skip_blas_probe_keeps_scipy_out_and_leaves_it_importable():
    subprocess.run([sys.executable, "-c", CODE], check=True)
