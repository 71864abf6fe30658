"""Ordinary files that are easy to get wrong, made here. Other libraries than ours read the exports."""

import base64
import hashlib
import io
import re
import struct
import zipfile
import zlib
from pathlib import Path

import imagecodecs
import numpy as np
import png
import pytest
import tifffile
from PIL import Image, ImageOps, IptcImagePlugin
from PIL.ExifTags import IFD, Base

from fase_gui.files.errors import FileError
from fase_gui.files.experiments import read_experiment
from fase_gui.files.pictures import read_picture, write_picture

RGB = np.random.default_rng(0).integers(20, 230, (32, 48, 3), np.uint8)
GREY = RGB[..., 0]
OPAQUE = zlib.compress(RGB[::2, ::2].tobytes())  # a preview that no signature gives away
CAPTION = b"\x1c\x01\x5a\0\3\x1b%G\x1c\x02\x78\0\7" + "Zürich".encode()


def encoded(form, samples=RGB, **options):
    Image.fromarray(samples).save(file := io.BytesIO(), form, **options)
    return file.getvalue()


THUMBNAIL = encoded("JPEG", RGB[::4, ::4])


def jpeg_with(*segments, trailer=b""):
    parts = [struct.pack(">BBH", 255, marker, len(content) + 2) + content for marker, content in segments]
    plain = encoded("JPEG")
    return plain[:20] + b"".join(parts) + plain[20:] + trailer


def xmp(attributes="", elements=""):
    return (
        '<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">'
        f'<rdf:Description xmlns:my="urn:my" my:title="写真" {attributes}>{elements}</rdf:Description>'
        "</rdf:RDF></x:xmpmeta>"
    ).encode()


def exif_with_thumbnail(orientation=1):
    """By hand, since Pillow writes neither UTF-8 nor a second directory."""
    artist = "Zoë 写真\0".encode()
    first = struct.pack("<HHHIIHHIII", 2, 274, 3, 1, orientation, 315, 2, len(artist), 38, 38 + len(artist))
    second = struct.pack("<HHHIIHHIII", 2, 513, 4, 1, 68 + len(artist), 514, 4, 1, len(THUMBNAIL), 0)
    return b"Exif\0\0II*\0\x08\0\0\0" + first + artist + second + THUMBNAIL


def test_a_cropped_screenshot_keeps_its_chunks_but_not_the_rest_of_the_old_file(made, export):
    header, *body = png.Reader(bytes=encoded("PNG")).chunks()
    kept = [
        (b"tEXt", b"Comment\0one"),
        (b"iTXt", "Comment\0\0\0de\0Kommentar\0zwölf".encode()),
        (b"prVt", b"\1\2"),
    ]
    gone = [(b"mkBT", OPAQUE), (b"tEXt", b"workflow\0" + base64.encodebytes(OPAQUE)), (b"iDOT", bytes(28))]
    png.write_chunks(file := io.BytesIO(), [header, *gone, *body[:-1], *kept, body[-1]])
    target, notes, _ = export(made("a.png", file.getvalue() + OPAQUE))
    assert list(png.Reader(bytes=target.read_bytes()).chunks())[1:4] == kept
    assert len(target.read_bytes()) < len(encoded("PNG")) + 200
    assert re.search("mkBT.*workflow.*after the picture.*iDOT", notes)


def test_exif_and_iptc_in_imagemagicks_hexadecimal_text(made, export):
    header, *body = png.Reader(bytes=encoded("PNG")).chunks()
    profiles = [
        (b"tEXt", f"Raw profile type {name}\0\n{name}\n{len(content):8}\n{content.hex()}\n".encode())
        for name, content in (("exif", exif_with_thumbnail()), ("iptc", CAPTION))
    ]
    png.write_chunks(file := io.BytesIO(), [header, *profiles, *body])
    once, notes, _ = export(made("a.png", file.getvalue()))
    assert "thumbnail" in notes
    with Image.open(export(once, ".jpg")[0]) as image:
        assert image.getexif()[Base.Artist].encode("latin-1").decode() == "Zoë 写真"
        assert IptcImagePlugin.getiptcinfo(image)[2, 120].decode() == "Zürich"


def test_a_jpegs_unknown_segments_stay_unless_they_could_hold_a_picture(made, export):
    kept = [(0xEC, b"Ducky\0\1\0\4\0\0\0\x3c"), (0xFE, "größer 写真".encode()), (0xFE, b"caf\xe9")]
    gone = [(0xE0, b"JFXX\0\x10" + THUMBNAIL), (0xEB, b"JP\0\1" + THUMBNAIL), (0xE5, b"Vendor\0" + OPAQUE)]
    source = made("a.jpg", jpeg_with(*gone, *kept, trailer=OPAQUE + b"SEFT"))
    target, notes, _ = export(source)
    with Image.open(target) as image:
        assert [content for _, content in image.applist[1:]] == [content for _, content in kept]
    assert re.search("after the picture.*JFIF thumbnail.*credentials.*APP5 segment Vendor", notes)
    target, notes, _ = export(source, ".png")
    with Image.open(target) as image:
        assert image.text == {"Comment": "größer 写真\ncafé"}
    assert "APP12 segment Ducky" in notes


def test_a_jpeg_with_broken_exif_junk_and_a_profile_in_two_parts(made, export):
    profile = bytes(range(256)) * 300
    parts = [(0xE2, b"ICC_PROFILE\0\2\2" + profile[60_000:]), (0xE2, b"ICC_PROFILE\0\1\2" + profile[:60_000])]
    content = jpeg_with((0xE1, b"Exif\0\0MM\0*\xff\xff\xff\xff"), (0xED, b"Photoshop 3.0\x008BIM\4"), *parts)
    target, notes, _ = export(made("a.jpg", content.replace(b"\xff\xdb", b"\0\0\xff\xff\xdb", 1)))
    with Image.open(target) as image:
        assert image.info["icc_profile"] == profile
    assert "unreadable: EXIF and part of Photoshop's" in notes


@pytest.mark.parametrize("original", [False, True])
def test_extended_xmp_stays_unless_it_holds_the_unblurred_original(original, made, export):
    data = f'xmlns:G="http://ns.google.com/photos/1.0/image/" G:Data="{base64.b64encode(OPAQUE).decode()}"'
    more = xmp(data if original else 'my:more="words"')
    digest = hashlib.md5(more).hexdigest().upper()
    main = xmp(f'xmlns:note="http://ns.adobe.com/xmp/note/" note:HasExtendedXMP="{digest}"')
    extension = (
        b"http://ns.adobe.com/xmp/extension/\0" + digest.encode() + struct.pack(">II", len(more), 0) + more
    )
    target, notes, _ = export(
        made("a.jpg", jpeg_with((0xE1, b"http://ns.adobe.com/xap/1.0/\0" + main), (0xE1, extension)))
    )
    content = target.read_bytes()
    assert "写真".encode() in content
    assert (more in content) == (digest.encode() in content) == ("extended XMP" not in notes) != original


def test_long_text_in_any_script_is_kept_but_binary_data_in_its_place_is_not(made, export):
    words = "東京の写真です。" * 40
    (exif := Image.Exif())[Base.XPComment] = words.encode("utf-16-le")
    exif[Base.XPTitle] = base64.b64encode(OPAQUE).decode().encode("utf-16-le")
    exif[Base.ImageDescription] = ("Закат над морем. " * 30).encode("cp1251")
    exif.get_ifd(IFD.Exif)[Base.UserComment] = b"UNICODE\0" + words.encode("utf-16-be")
    target, notes, _ = export(made("a.jpg", encoded("JPEG", exif=exif, comment=OPAQUE)))
    for text in (words.encode("utf-16-le"), words.encode("utf-16-be"), exif[Base.ImageDescription]):
        assert text in target.read_bytes()
    assert notes.endswith("filled over: a comment and the tag XPTitle.")


def test_a_cameras_large_preview_is_no_second_frame(made):
    content = encoded("MPO", save_all=True, append_images=[Image.fromarray(RGB[::2, ::2])])
    picture = read_picture(made("a.jpg", content))
    notes = write_picture(picture.path, picture, picture.pixels)
    assert picture.path.read_bytes().count(b"\xff\xd8\xff") == 1
    assert "a further picture" in notes[0]


@pytest.mark.parametrize(
    ("make", "header", "suffix", "note"),
    [
        ("SONY", b"SONY DSC \0\0\0", ".jpg", "previews and opaque data in the maker notes"),
        ("SONY", b"SONY DSC \0\0\0", ".tif", "maker notes, whose offsets would be wrong"),
        ("Acme", b"ACME\0\0\0\0\0\0\0\0", ".jpg", "and the maker notes."),
    ],
)
def test_maker_notes_that_point_beyond_themselves(make, header, suffix, note, made, export):
    (exif := Image.Exif())[Base.Make] = make
    entries = struct.pack(">HHHIIHHIII", 2, 0x0102, 4, 1, 7, 0x2001, 7, len(THUMBNAIL), 90_000, 0)
    exif.get_ifd(IFD.Exif)[Base.MakerNote] = header + entries
    target, notes, _ = export(made("a.jpg", encoded("JPEG", exif=exif) + THUMBNAIL), suffix)
    with Image.open(target) as image:
        found = image.getexif().get_ifd(IFD.Exif).get(Base.MakerNote)
    assert found == (header + b"\0\1" + entries[2:14] + bytes(16) if "opaque" in note else None)
    assert note in notes


def test_maker_notes_that_version_1_had_moved_are_dropped(tmp_path):
    (exif := Image.Exif())[Base.Make] = "Canon"
    exif.get_ifd(IFD.Exif)[Base.MakerNote] = struct.pack(">HHHIII", 1, 8, 4, 1, 7, 0)
    old = Path(__file__).parents[1] / "version-1.fase"
    with zipfile.ZipFile(old) as source, zipfile.ZipFile(tmp_path / "a.fase", "w") as target:
        for name in source.namelist():
            new = b'"exif": "' + base64.b64encode(exif.tobytes()) + b'"'
            target.writestr(name, source.read(name).replace(b'"exif": ""', new))
    picture = read_experiment(tmp_path / "a.fase").picture
    assert "maker notes" in write_picture(tmp_path / "a.png", picture, picture.pixels)[0]


@pytest.mark.parametrize("options", [{"bitspersample": 12}, {"bitspersample": 16, "lossless": True}])
def test_a_medical_jpeg_of_more_than_8_bits(options, made, export):
    samples = GREY.astype("u2") << options["bitspersample"] - 8
    target, _, mask = export(made("a.jpg", bytes(imagecodecs.jpeg8_encode(samples, 100, **options))), ".png")
    assert np.abs(imagecodecs.imread(target) / 256 - GREY)[~mask].max() < 1


@pytest.mark.parametrize(
    ("form", "suffix"),
    [("JPEG", suffix) for suffix in (".jpg", ".png", ".tif", ".webp", ".avif", ".heic")]
    + [("PNG", ".png"), ("WEBP", ".webp"), ("AVIF", ".avif"), ("HEIF", ".heic"), ("HEIF", ".jpg")],
)
def test_a_turned_photograph_keeps_its_text_and_loses_its_previews_in_every_format(
    form, suffix, made, export
):
    if form == "HEIF" or suffix == ".heic":
        pytest.importorskip("pillow_heif").register_heif_opener()
    packet = xmp(elements=f"<my:proof>{base64.encodebytes(OPAQUE).decode()}</my:proof>")
    content = encoded(form, exif=exif_with_thumbnail(6), xmp=packet)
    if form == "PNG":
        header, *body = png.Reader(bytes=content).chunks()
        png.write_chunks(
            file := io.BytesIO(), [header, (b"iTXt", b"XML:com.adobe.xmp" + bytes(5) + packet), *body]
        )
        content = file.getvalue()
    target, notes, _ = export(made("a", content), suffix)
    with Image.open(target) as image:
        assert ImageOps.exif_transpose(image).size == (32, 48)
        assert "写真".encode() in image.info["xmp"]
        assert b"proof" not in image.info["xmp"]
        assert image.getexif()[Base.Artist].startswith("Zo")
    assert ("Zoë 写真".encode() in target.read_bytes()) == ("Zoë 写真".encode() in content)
    assert THUMBNAIL not in target.read_bytes()
    assert "my:proof" in notes


def test_a_phones_heic_keeps_its_colour_space_and_loses_its_thumbnail(made, export):
    heif = pytest.importorskip("pillow_heif")
    image = heif.from_bytes("RGB", (96, 64), RGB.repeat(2, 0).repeat(2, 1).tobytes())
    image.save(file := io.BytesIO(), thumbnails=[32], color_primaries=12, transfer_characteristics=13)
    target, notes, _ = export(made("a.heic", file.getvalue()))
    found = heif.open_heif(target).info
    assert (found["nclx_profile"]["color_primaries"], found["thumbnails"]) == (12, [])
    assert "the thumbnail" in notes


def test_a_webps_unknown_chunks(made, export):
    chunks = b"note\3\0\0\0abc\0" + b"PSAI" + struct.pack("<I", 800) + OPAQUE[:800]
    body = encoded("WEBP", np.dstack([RGB, GREY]), lossless=True)[8:] + chunks
    target, notes, mask = export(made("a.webp", b"RIFF" + struct.pack("<I", len(body)) + body))
    assert target.read_bytes().endswith(chunks[:12])
    assert np.array_equal(imagecodecs.imread(target)[~mask, 3], GREY[~mask])
    assert "PSAI" in notes


def test_a_gifs_comment_and_xmp(made, export):
    extension = b"!\xff\x0bXMP DataXMP" + xmp() + b"\1" + bytes(range(255, -1, -1)) + b"\0"
    source = made("a.gif", encoded("GIF", GREY, comment="größer".encode())[:-1] + extension + b";")
    target, _, _ = export(source)
    assert extension in target.read_bytes()
    with Image.open(target) as image, Image.open(export(source, ".png")[0]) as other:
        assert (image.info["comment"].decode(), other.info["xmp"]) == ("größer", xmp())


def test_a_pgm_in_per_cent_keeps_its_numbers_and_its_comment(made, export):
    source = made("a.pgm", b"P2\n# humidity\n48 32\n100\n" + b" ".join(b"%d" % (n % 101) for n in GREY.flat))
    target, _, mask = export(source)
    header = b"P5\n# humidity\n48 32\n100\n"
    found = np.frombuffer(target.read_bytes().removeprefix(header), "u1").reshape(GREY.shape)
    assert np.array_equal(found[~mask], GREY[~mask] % 101)
    assert tifffile.imread(export(source, ".tif")[0]).max() == 255


def test_a_valid_file_that_is_not_supported_is_never_called_damaged(made):
    jbig = made("jbig.tif", GREY)
    with tifffile.TiffFile(jbig, mode="r+") as tiff:
        tiff.pages.first.tags["Compression"].overwrite(34661)
    cases = {
        jbig: "JBIG",
        made("cfa.tif", GREY, photometric="cfa"): "CFA",
        made("volume.tif", np.stack([GREY] * 2), volumetric=True, photometric="minisblack"): "volume",
        made("a.jp2", bytes(imagecodecs.jpeg2k_encode(GREY))): "JPEG 2000",
        made("a.pdf", encoded("PDF")): "PDF",
        made("a.jpg", encoded("JPEG").replace(b"\xff\xc0", b"\xff\xc5")): "hierarchical",
        made("a.bmp", encoded("BMP")[:30] + b"\5" + encoded("BMP")[31:]): "BMP compression",
    }
    for path, cause in cases.items():
        with pytest.raises(FileError, match=cause) as caught:
            read_picture(path)
        assert "not supported" in str(caught.value)
        assert "damaged" not in str(caught.value)


def test_a_bmp_keeps_its_alpha_and_its_profile_and_gains_no_resolution(made, export):
    rgba = np.random.default_rng(0).integers(0, 256, (12, 16, 4), np.uint8)
    body = rgba[::-1, :, [2, 1, 0, 3]].tobytes()
    header = struct.pack("<2sI4xI3I2H2I16x", b"BM", 147 + len(body), 138, 124, 16, 12, 1, 32, 3, len(body))
    header += struct.pack("<4I4s48x3I4x", 255 << 16, 255 << 8, 255, 255 << 24, b"DEBM", 4, 124 + len(body), 9)
    target, notes, mask = export(made("logo.bmp", header + body + b"a profile"))
    with Image.open(target) as image:
        assert np.array_equal(np.asarray(image)[~mask], rgba[~mask])
    assert target.read_bytes().startswith(header)
    assert target.read_bytes()[138 + len(body) :] == b"a profile"
    assert not notes


def test_xmp_in_imagemagicks_spelling_of_webps_chunk(made, export):
    target, _, _ = export(made("a.webp", encoded("WEBP", xmp=b"<words/>").replace(b"XMP ", b"XMP\0")))
    with Image.open(target) as image:
        assert image.info["xmp"] == b"<words/>"
