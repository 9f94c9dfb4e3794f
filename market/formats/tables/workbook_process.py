"""Run as a program: a workbook on standard input, its sheets pickled on standard output.

The reader allocates each sheet's whole rectangle, and ends its process when it cannot. So it gets
a process of its own with a ceiling on memory, and a hostile file costs the server nothing.
"""

import pickle
import sys

from market.errors import BadInput
from market.formats.tables.workbooks.assembling import sheets_of


def main(memory_bytes: int) -> None:
    if sys.platform == "linux":
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (memory_bytes, memory_bytes))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    try:
        pickle.dump(sheets_of(sys.stdin.buffer.read()), sys.stdout.buffer)
    except BadInput as refusal:
        pickle.dump(str(refusal), sys.stdout.buffer)


if __name__ == "__main__":
    main(int(sys.argv[1]))
