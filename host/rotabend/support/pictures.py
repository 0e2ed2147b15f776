"""A user's photo or logo, made small and plain enough to store or print."""

import io
import warnings
from pathlib import Path
from typing import Literal

from PIL import Image, ImageOps

from rotabend.errors import InputError
from rotabend.language.message import say
from rotabend.support.os_errors import os_reason

MOST_FILE_MB = 40
MOST_MEGAPIXELS = 120
_FORMATS = ("JPEG", "PNG", "WEBP", "BMP", "TIFF", "GIF")
_SHRINK = 0.8


def read_picture(path: Path, kind: Literal["JPEG", "PNG"], most_pixels: int, most_bytes: int) -> bytes:
    """Upright, on white, at most `most_pixels` across, and without the camera's notes of place and time."""
    picture = _open(path, most_pixels)
    while True:
        picture.thumbnail((most_pixels, most_pixels), Image.Resampling.LANCZOS)
        saved = io.BytesIO()
        picture.save(saved, kind, quality=85)
        if saved.tell() <= most_bytes:
            return saved.getvalue()
        most_pixels = round(_SHRINK * max(picture.size))


def _open(path: Path, wanted_pixels: int) -> Image.Image:
    too_large = say(
        "{path} is too large: a picture may have {size} MB and {pixels} megapixels at most.",
        path=path,
        size=MOST_FILE_MB,
        pixels=MOST_MEGAPIXELS,
    )
    try:
        if path.stat().st_size > MOST_FILE_MB * 1e6:
            raise InputError(too_large)
    except OSError as error:
        raise InputError(say("Cannot read {path} ({reason}).", path=path, reason=os_reason(error))) from error
    try:
        with warnings.catch_warnings(action="ignore"), Image.open(path, formats=_FORMATS) as opened:
            if opened.width * opened.height > MOST_MEGAPIXELS * 1e6:
                raise Image.DecompressionBombError
            opened.draft("RGB", (wanted_pixels, wanted_pixels))
            upright = ImageOps.exif_transpose(opened)
            if upright.mode.startswith("I"):  # a microscope's 16 bits, which would be clipped to white
                upright = upright.convert("I").point(lambda level: level / 257)
            upright = upright.convert("RGBA")
    except Image.DecompressionBombError as error:
        raise InputError(too_large) from error
    except (OSError, ValueError, SyntaxError) as error:
        raise InputError(
            say("{path} is not a picture that can be read: save it as JPEG or PNG.", path=path)
        ) from error
    on_white = Image.new("RGB", upright.size, "white")
    on_white.paste(upright, mask=upright)
    return on_white
