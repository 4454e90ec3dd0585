"""A screen reader's checklist, for JupyterLab and for the site."""

from axe_playwright_python.sync_playwright import Axe

END_ANIMATIONS = """() => document.getAnimations()
    .filter((it) => it.effect.getComputedTiming().endTime < Infinity)
    .forEach((it) => it.finish())"""


def serious_faults(page, context=None):
    """What axe finds in the page, or in the part that `context` names."""
    page.evaluate(END_ANIMATIONS)  # or a fold that is fading in has too little contrast
    options = {"resultTypes": ["violations"], "preload": False}  # a folder's page may not fetch
    found = Axe().run(page, context, options).response["violations"]
    serious = [it for it in found if it["impact"] in ("serious", "critical")]
    return [(it["id"], node["html"]) for it in serious for node in it["nodes"]]
