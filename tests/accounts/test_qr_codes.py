import re
from base64 import b64decode

import qrcode
from qrcode.image.svg import SvgPathImage

from teambuilder.web.qr_codes import qr_code


def test_the_picture_has_the_dark_squares_that_the_library_draws():
    link = "https://teams.example.org/my/link/Zm9vYmFyYmF6cXV4MTIzNDU2/"
    picture = b64decode(qr_code(link).partition(",")[2]).decode()
    runs = [map(int, run) for run in re.findall(r"M(\d+) (\d+)\.5h(\d+)", picture)]
    theirs = qrcode.make(link, image_factory=SvgPathImage, mask_pattern=0).to_string().decode()
    squares = {(int(x), int(y)) for x, y in re.findall(r"M(\d+),(\d+)H", theirs)}
    assert len(squares) > 300
    assert {(x + step, y) for x, y, length in runs for step in range(length)} == squares
    assert re.search(r'viewBox="[^"]*"', theirs)[0] in picture
