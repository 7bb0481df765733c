"""QR codes for pages that show hundreds of them."""

import re
from base64 import b64encode

import qrcode


def qr_code(text: str) -> str:
    """A `data:` address of an SVG picture. It draws a line for each run of dark squares, which is quick and small."""
    # Trying all eight masks for the neatest would take several times as long.
    code = qrcode.QRCode(mask_pattern=0)
    code.add_data(text)
    rows = code.get_matrix()
    lines = "".join(
        f"M{run.start()} {y}.5h{len(run[0])}" for y, row in enumerate(rows) for run in re.finditer(b"\x01+", bytes(row))
    )
    picture = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {len(rows)} {len(rows)}" shape-rendering="crispEdges">'
        f'<path stroke="#000" d="{lines}"/></svg>'
    )
    return f"data:image/svg+xml;base64,{b64encode(picture.encode()).decode()}"
