"""Working the review page as a reviewer does."""

from fedlink.review.decisions import read_decisions


def save(page, name="decisions.json"):
    with page.expect_download() as download:
        page.keyboard.press("s")
    download.value.save_as(name)
    return read_decisions(name)


def verdicts(page):
    return {(each.source, each.target): each.verdict for each in save(page)}


def go_to(page, name, tab=2):
    page.keyboard.press("Escape")
    page.keyboard.type(f"{tab}/{name}\n")


def names_listed(page):
    return page.locator(".row .line:first-child p").all_inner_texts()


def accept_all(page):
    """Returns what the page asked before it did."""
    page.click("#accept-all")
    asked = page.inner_text("#confirm")
    page.click("#confirm button.primary")
    return asked
