"""A phone, a finger and a screen reader's checklist, for JupyterLab and for the site."""

import numpy as np
from axe_playwright_python.sync_playwright import Axe

PHONE = {"width": 390, "height": 844}
END_ANIMATIONS = """() => document.getAnimations()
    .filter((it) => it.effect.getComputedTiming().endTime < Infinity)
    .forEach((it) => it.finish())"""


def swipe(page, start, end, before_lifting=lambda: None):
    finger = page.context.new_cdp_session(page)
    for k, (x, y) in enumerate(np.linspace(start, end, 12)):
        touch = {"type": "touchMove" if k else "touchStart", "touchPoints": [{"x": x, "y": y}]}
        finger.send("Input.dispatchTouchEvent", touch)
    before_lifting()
    finger.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})


def serious_faults(page, context=None):
    """What axe finds in the page, or in the part that `context` names."""
    page.evaluate(END_ANIMATIONS)  # or a fold that is fading in has too little contrast
    options = {"resultTypes": ["violations"], "preload": False}  # a folder's page may not fetch
    found = Axe().run(page, context, options).response["violations"]
    serious = [it for it in found if it["impact"] in ("serious", "critical")]
    return [(it["id"], node["html"]) for it in serious for node in it["nodes"]]
