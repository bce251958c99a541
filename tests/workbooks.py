"""Workbooks as other programs make and read them."""

import shutil
import subprocess
import zipfile

import openpyxl
import pytest

needs_libreoffice = pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")


def workbook(path, *rows, **other_sheets):
    """A cell is a value, or a value and its number format."""
    book = openpyxl.Workbook()
    for title, content in {"Lieux": rows, **other_sheets}.items():
        sheet = book.create_sheet(title)
        for line, cells in enumerate(content, 1):
            for column, cell in enumerate(cells, 1):
                value, shown = cell if isinstance(cell, tuple) else (cell, None)
                made = sheet.cell(line, column, value)
                made.number_format = shown or made.number_format
    del book["Sheet"]
    book.save(path)
    return path


def edit(path, change):
    """Call `change` with the first sheet, and save the workbook."""
    book = openpyxl.load_workbook(path)
    change(book.active)
    book.save(path)


def values_of(path):
    return [list(row) for row in openpyxl.load_workbook(path).active.values]


def replace_in_part(path, part, old, new):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    assert old in parts[part]
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in parts.items():
            archive.writestr(name, data.replace(old, new) if name == part else data)


def saved_by_libreoffice(path, extension="xlsx"):
    profile, folder = path.resolve().with_name("profile"), path.with_name("saved")
    command = ["soffice", f"-env:UserInstallation={profile.as_uri()}", "--headless"]
    subprocess.run([*command, "--convert-to", extension, "--outdir", folder, path], check=True)
    return folder / f"{path.stem}.{extension}"
