"""A phone and a finger, for JupyterLab and for the site."""

import numpy as np

PHONE = {"width": 390, "height": 844}


def swipe(page, start, end, before_lifting=lambda: None):
    finger = page.context.new_cdp_session(page)
    for k, (x, y) in enumerate(np.linspace(start, end, 12)):
        touch = {"type": "touchMove" if k else "touchStart", "touchPoints": [{"x": x, "y": y}]}
        finger.send("Input.dispatchTouchEvent", touch)
    before_lifting()
    finger.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
