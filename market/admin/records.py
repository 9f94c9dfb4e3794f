"""What can only be read: submissions, sealed books, the history of edits, and the outbox."""

from collections.abc import Sequence

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.html import format_html, format_html_join

from market import models
from market.admin.base import RecordAdmin
from market.admin.site import site
from market.plumbing import outbox
from market.rulebooks.greece.availability import Declaration
from market.rulebooks.greece.calendar import athens_time
from market.rulebooks.greece.curves import Offer
from market.rulebooks.grounds import Ground
from market.rulebooks.ireland.offer_data import ComplexData, cost_label
from market.services.offers import documents


def _remarks(remarks: Sequence[Ground]) -> str:
    rows = ((remark.code, remark.article, str(remark)) for remark in remarks)
    return format_html_join("", "<p><code>{}</code> ({}) {}</p>", rows) or "None"


@admin.register(models.Submission, site=site)
class SubmissionAdmin(RecordAdmin):
    columns = ["received_at", "participant", "subject", "day", "status", "sender", "channel"]
    list_display = [*columns]
    list_filter = ["status", "kind", "participant"]
    list_select_related = ["participant", "user"]
    search_fields = ["=entity"]
    ordering = ["-received_at", "-id"]
    fields = [*columns, "uid", "original_file", "grounds_for_rejection", "slips", "curves"]
    long_columns = ("proposal_json", "grounds_json", "warnings_json", "receipt_json")

    def grounds_for_rejection(self, row: models.Submission) -> str:
        return _remarks(row.grounds)

    @admin.display(description="warnings")
    def slips(self, row: models.Submission) -> str:
        return _remarks(row.warnings)

    def original_file(self, row: models.Submission) -> str:
        if row.document is None:
            return "None"
        link = reverse("admin:download", args=[row.document.uid])
        reading = documents.reading_of(row.document)
        lines = (*reading.account, *(f"Note: {note}" for note in reading.notes))
        told = format_html_join("", "<p>{}</p>", zip(lines))
        return format_html('<a href="{}">{}</a>{}', link, row.document.name, told)

    @admin.display(description="what was sent")
    def curves(self, row: models.Submission) -> str:
        sent = row.proposal
        if isinstance(sent, Offer):
            return render_to_string(
                "admin/market/curves.html", {"curves": sent.curves, "basis": sent.basis}
            )
        if isinstance(sent, Declaration):
            return render_to_string("admin/market/declaration.html", {"declaration": sent})
        costs = sent.costs() if isinstance(sent, ComplexData) else ()
        context = {"data": sent, "costs": [(cost_label(name), cost) for name, cost in costs]}
        return render_to_string("admin/market/offer_data.html", context)


@admin.register(models.Book, site=site)
class BookAdmin(RecordAdmin):
    list_display = fields = ("day", "gate_closed_at", "sealed_at", "digest", "offers")
    ordering = ["-day"]

    def offers(self, book: models.Book) -> str:
        link = reverse("admin:market_bookentry_changelist")
        return format_html('<a href="{}?book__day__exact={}">Open</a>', link, book.day.isoformat())


@admin.register(models.BookEntry, site=site)
class BookEntryAdmin(RecordAdmin):
    columns = ["subject", "day", "participant", "is_automatic", "is_breach"]
    list_display = [*columns]
    list_filter = ["is_automatic", "is_breach", "product", "participant"]
    search_fields = ["=entity"]
    ordering = ["-id"]
    fields = [*columns, "submission", "source", "faults", "changes", "steps"]
    long_columns = ("curves_json", "adjustments_json")

    def day(self, entry: models.BookEntry) -> object:
        return entry.book_id

    @admin.display(description="breaches")
    def faults(self, entry: models.BookEntry) -> str:
        return _remarks(entry.breaches)

    @admin.display(description="adjustments")
    def changes(self, entry: models.BookEntry) -> str:
        return _remarks(entry.adjustments)

    @admin.display(description="curves")
    def steps(self, entry: models.BookEntry) -> str:
        return render_to_string(
            "admin/market/curves.html", {"curves": entry.curves, "basis": "LEVEL"}
        )


@admin.register(models.SchedulingRun, site=site)
class SchedulingRunAdmin(RecordAdmin):
    list_display = ["book", "kind", "from_period", "to_period", "started_at", "book_digest"]
    long_columns = ("outages_json",)


@admin.register(models.RegistryEdit, site=site)
class RegistryEditAdmin(RecordAdmin):
    list_display = ["edited_at", "editor", "record", "action", "changes"]
    list_filter = ["table"]
    search_fields = ["record", "editor"]
    ordering = ["-edited_at", "-id"]


@admin.register(models.Mail, site=site)
class MailAdmin(RecordAdmin):
    # Never the body, which may hold a link to choose a password.
    list_display = fields = ("subject", "recipient", "state", "attempts", "last_error")
    list_filter = [("given_up_at", admin.EmptyFieldListFilter)]
    actions = ["send_again", "discard"]

    def state(self, mail: models.Mail) -> str:
        if mail.given_up_at:
            return f"Given up at {athens_time(mail.given_up_at)}"
        return f"Next attempt by {athens_time(mail.due_at)}"

    @admin.action(description="Send again now")
    def send_again(self, request: HttpRequest, chosen: QuerySet[models.Mail]) -> None:
        self.message_user(request, f"Messages to be sent again: {outbox.send_again(chosen)}.")

    @admin.action(description="Discard")
    def discard(self, request: HttpRequest, chosen: QuerySet[models.Mail]) -> None:
        self.message_user(request, f"Messages discarded: {chosen.delete()[0]}.")
