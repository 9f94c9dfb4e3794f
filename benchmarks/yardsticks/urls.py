"""Neither yardstick authenticates, judges or signs, so both are flattered."""

import json
from datetime import date
from decimal import Decimal

import strawberry
from django.db import transaction
from django.http import HttpRequest, JsonResponse
from django.urls import path
from django.views.decorators.csrf import csrf_exempt
from strawberry.django.views import GraphQLView

from benchmarks.yardsticks.models import FloorRow, StockOffer, StockStep
from market.urls import urlpatterns as offerbook


@csrf_exempt
def floor(request: HttpRequest) -> JsonResponse:
    """Parse the JSON, and write one durable row."""
    json.loads(request.body)
    FloorRow.objects.create(body=request.body.decode())
    return JsonResponse({"status": "VALIDATED"})


@strawberry.input
class StepInput:
    direction: str
    period: int
    step: int
    quantity: Decimal
    price: Decimal


@strawberry.type
class Query:
    ready: bool = True


@strawberry.type
class Mutation:
    @strawberry.mutation
    def submit(self, entity: str, day: date, steps: list[StepInput]) -> str:
        """The tutorial's design: an input object and a row for each step, written in bulk."""
        with transaction.atomic():
            offer = StockOffer.objects.create(entity=entity, day=day)
            StockStep.objects.bulk_create(StockStep(offer=offer, **vars(step)) for step in steps)
        return "VALIDATED"


stock = csrf_exempt(GraphQLView.as_view(schema=strawberry.Schema(Query, Mutation)))
urlpatterns = [path("floor", floor), path("stock", stock), *offerbook]
