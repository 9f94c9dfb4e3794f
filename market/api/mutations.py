"""An error in one mutation makes `data` null, so the answer tells of the others by itself."""

from collections.abc import Callable
from typing import Any

from strawberry.extensions import FieldExtension
from strawberry.types.base import get_object_definition

from market.api.context import Context, Info
from market.models import Submission


class _Remembered(FieldExtension):
    def resolve(self, next_: Callable[..., Any], source: Any, info: Info, **arguments: Any) -> Any:
        result = info.context.done[str(info.path.key)] = next_(source, info, **arguments)
        return result


def remember_results(mutation_type: type) -> None:
    for field in get_object_definition(mutation_type, strict=True).fields:
        field.extensions.append(_Remembered())


def with_account(answer: dict[str, Any], context: Context) -> dict[str, Any]:
    failed = {error["path"][0] for error in answer["errors"]}
    not_run = [name for name in context.mutations if name not in {*context.done, *failed}]
    if not context.done and not not_run:
        return answer
    stored = {name: _submissions_in(result) for name, result in context.done.items()}
    for error in answer["errors"]:
        error["message"] += f" Stored all the same: {', '.join(stored)}." if stored else ""
        error["message"] += f" Not run: {', '.join(not_run)}." if not_run else ""
        error["extensions"] |= {"stored": stored, "notRun": not_run}
    return answer


def _submissions_in(result: object) -> list[dict[str, object]]:
    rows = result if isinstance(result, list) else [result]
    return [{"id": row.uid, "status": row.status} for row in rows if isinstance(row, Submission)]
