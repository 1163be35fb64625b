"""Reading a file that a test spells out."""

import io

import haversack as hv


def read(content, **options):
    return hv.read(io.BytesIO(content.encode() if isinstance(content, str) else content), **options)


def one_column(header, *cells, **options):
    """The cells under a header, beside names."""
    rows = [f"item {chr(ord('a') + number % 26)}\t{cell}" for number, cell in enumerate(cells)]
    return read("\n".join([f"name\t{header}", *rows]), **options)


def noticed(instance, *phrases):
    return any(all(phrase in notice for phrase in phrases) for notice in instance.notices)
