import platform

from setuptools import setup

modules = ["workers", "generators", "testu01", "theory", "portable_kernels"]
if platform.machine() == "x86_64":
    modules.append("avx2_kernels")

setup(cffi_modules=[f"ffi_build.py:{name}" for name in modules])
