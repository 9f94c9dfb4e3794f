"""Every view of the demo, wide and light, and narrow and dark."""

from datetime import timedelta

import pytest

from benchmarks.drill.audit import rows

pytestmark = pytest.mark.long


@pytest.mark.parametrize(("scheme", "width"), [("light", 1280), ("dark", 390)])
def test_no_view_has_a_serious_accessibility_fault_or_overflows(
    visit, demo, node_modules, scheme, width
):
    def uid(table, condition):
        return rows(demo.market, f"SELECT uid FROM market_{table} WHERE {condition}")[0][0]

    irish, rejected = (
        demo.day - timedelta(days=2),
        uid(
            "submission",
            f"status = 'REJECTED' AND participant_id = 'AEGEAN' AND day = '{demo.day}'",
        ),
    )
    views = {
        "trader": [
            *(
                "/board",
                f"/board/{demo.day - timedelta(days=1)}",
                f"/editor/{demo.day - timedelta(days=1)}?entity=AEG-GAS-2&product=MFRR_UPDATE",
                "/submissions/" + uid("submission", "kind = 'NON_AVAILABILITY'"),
                f"/portfolio/{demo.day}",
                "/rejections",
                "/automatic",
                "/upload",
                "/notifications",
                "/registry",
                "/approvals",
                "/account",
                "/api",
            ),
            *(
                f"/editor/{demo.day}?entity=AEG-STEAM-1&from={rejected}{more}"
                for more in ("", "&repair=1")
            ),
            f"/submissions/{rejected}",
            f"/history/{demo.day}?entity=AEG-GAS-2",
            "/automatic/" + uid("bookentry", "is_automatic AND participant_id = 'AEGEAN'"),
            *("/board/soon", "/login/", "/password/", "/password/reset/", "/second-factor/"),
        ],
        "operator": [
            *(
                "/feeds",
                "/approvals",
                f"/ireland/{irish}",
                f"/ireland/{irish}/prices",
                f"/ireland/{irish}/statement?unit=GU_DEMO_4",
                f"/ireland/{demo.day}/submit?unit=GU_DEMO_1",
                f"/history/{demo.day}?entity=GU_DEMO_1&product=DAY_COMPLEX",
            ),
            "/ireland/instructions/" + uid("instruction", "target_mw = 156"),
            *(
                f"/admin/{path}"
                for path in (
                    "",
                    "merit-order/",
                    "load-registry/",
                    "market/submission/",
                    "market/submission/9/change/",
                )
            ),
            *(
                f"/admin/market/{path}"
                for path in (
                    "pricelimit/add/",
                    "mode/1/change/",
                    "entity/AEG-CCGT/change/",
                    "user/",
                    "user/1/change/",
                )
            ),
        ],
    }
    found = []
    for name, paths in views.items():
        page = visit(name, color_scheme=scheme, viewport={"width": width, "height": 800})
        page.add_init_script(path=node_modules / "axe-core/axe.min.js")
        page.evaluate(f"localStorage.setItem('editor', '{'day' if width > 700 else 'ranges'}')")
        for path in paths:
            page.goto(path, wait_until="networkidle")
            violations = page.evaluate("axe.run({ resultTypes: ['violations'], preload: false })")[
                "violations"
            ]
            found += [
                (path, v["id"], v["nodes"][0]["html"][:150])
                for v in violations
                if v["impact"] in ("serious", "critical")
            ]
            if page.evaluate("document.documentElement.scrollWidth > innerWidth"):
                found.append((path, "overflows"))
    assert not found, "\n".join(map(str, found))
