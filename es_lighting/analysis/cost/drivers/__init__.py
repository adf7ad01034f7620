"""Runs real GPUs' Mesa drivers with no GPU, to read their compilers' statistics.

`apt_client.py` downloads Debian's builds of them, and `installation.py` unpacks those into a cache.
`process.py` starts `worker.py` on one, and sends it frames through `serialisation.py`.
"""
