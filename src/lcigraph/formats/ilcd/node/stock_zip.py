"""Unpack the zip of a data stock safely. Files are named by their content, not by their member."""

import re
import shutil
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from lcigraph.errors import InputError
from lcigraph.formats.ilcd.node.folder import DIGITAL_FILES, Folder
from lcigraph.formats.ilcd.node.outline import (
    FOLDERS,
    NoDataSet,
    Reference,
    file_name,
    read_outline,
)
from lcigraph.model.vocabulary import vocabulary
from lcigraph.read import limits
from lcigraph.read.documents import Document, check_size, is_clutter

# Python bounds what one read unpacks only for these.
_COMPRESSIONS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
_LEADS_OUTSIDE = re.compile(r"^[/\\]|^[A-Za-z]:|(^|[/\\])\.\.([/\\]|$)")
_DAMAGE_ERRORS = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    NotImplementedError,
    ValueError,
    OverflowError,
)


class Unpacked(NamedTuple):
    """The data sets of a zip, and why some of its members were left out."""

    data_sets: set[Reference]
    faults: list[str]


def unpack(path: Path, folder: Folder, on_progress: Callable[[int, int], None]) -> Unpacked:
    """Add a zip's data sets, digital files and lists. Schemas and style sheets are left out."""
    unpacked = Unpacked(set(), [])
    try:
        archive = zipfile.ZipFile(path)
    except (OSError, *_DAMAGE_ERRORS) as error:
        return Unpacked(set(), [f"it is damaged: {error}"])
    with archive:
        members = [member for member in archive.infolist() if _is_wanted(member.filename)]
        # Digital files come last, when it is known which sources name them.
        members.sort(key=lambda member: DIGITAL_FILES in _segments(member.filename))
        sources: dict[str, set[Reference]] = defaultdict(set)
        size_so_far, zip_size = 0, path.stat().st_size
        for done, member in enumerate(members, 1):
            draft = folder.new_draft()
            try:
                _check(member, size_so_far, zip_size)
                size_so_far += member.file_size
                with archive.open(member) as packed, draft.open("wb") as file:
                    shutil.copyfileobj(packed, file)
                if own := _add(draft, member.filename, folder, sources):
                    unpacked.data_sets.add(own)
            except (InputError, *_DAMAGE_ERRORS) as error:
                cause = error.cause.partition(":")[0] if isinstance(error, InputError) else error
                unpacked.faults.append(f"{member.filename[:200]} is left out: {cause}")
            draft.unlink(missing_ok=True)
            on_progress(done, len(members))
    return unpacked


def _segments(name: str) -> list[str]:
    return re.split(r"[/\\]", name)


def _is_wanted(name: str) -> bool:
    if _LEADS_OUTSIDE.search(name):  # so that it is named as a fault
        return True
    segments = [step for step in _segments(name) if step != "."] or [""]
    if (
        not segments[-1]
        or any(map(is_clutter, segments))
        or {"schemas", "stylesheets"} & set(segments)
    ):
        return False
    return DIGITAL_FILES in segments or name.lower().endswith(".xml")


def _check(member: zipfile.ZipInfo, size_so_far: int, zip_size: int) -> None:
    """Raise for a member that is unsafe to unpack.

    zipfile unpacks no more than a member's stated size, so that size can be trusted.
    """
    if _LEADS_OUTSIDE.search(member.filename):
        raise ValueError("its name is a path that leads outside")
    if not 0 <= member.header_offset < zip_size:
        raise ValueError("it lies outside the zip")
    if member.flag_bits & 1 or member.compress_type not in _COMPRESSIONS:
        raise ValueError("it is encrypted, or packed in an unusual way")
    if member.file_size > limits.MAX_DATA_SET_BYTES:
        raise ValueError(f"it has more than {limits.MAX_DATA_SET_BYTES >> 20} MiB")
    document = Document(member.filename, "", "")
    check_size(document, member.file_size, member.compress_size)
    check_size(document, size_so_far + member.file_size, zip_size)


def _add(
    draft: Path, member: str, folder: Folder, sources: dict[str, set[Reference]]
) -> Reference | None:
    """Add one member, and return which data set it is, if any.

    `sources` gathers, for the name of each digital file, the sources that name it.
    """
    name, segments = file_name(member), _segments(member)
    if DIGITAL_FILES in segments:
        in_own_folder = [source for source in sources[name] if source.id in member.lower()]
        folder.add_digital_file(draft, name, in_own_folder or sources[name])
        return None
    try:
        with draft.open("rb") as file:
            outline = read_outline(file)
    except NoDataSet as other:
        if any(other.root == record.tag for record in vocabulary("ilcd").records):
            folder.add_list(draft, name)
        elif set(FOLDERS.values()) & set(segments):
            raise
        return None
    folder.add_data_set(draft, outline)
    for digital_file in outline.files:
        sources[digital_file].add(outline.own)
    return outline.own
