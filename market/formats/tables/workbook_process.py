"""Run as a program: a workbook on standard input, its sheets pickled on standard output.

The reader allocates each sheet's whole rectangle, and ends its process when it cannot. So it gets
a process of its own with a ceiling on memory, and a hostile file costs the server nothing.
"""

import io
import pickle
import sys

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum


def main(memory_bytes: int) -> None:
    if sys.platform == "linux":
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (memory_bytes, memory_bytes))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    sheets = [
        (sheet.name, workbook.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False))
        if sheet.visible == SheetVisibleEnum.Visible
        else (sheet.name, None)
        for sheet in workbook.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet
    ]
    pickle.dump(sheets, sys.stdout.buffer)


if __name__ == "__main__":
    main(int(sys.argv[1]))
