from decimal import Decimal

from django.db import models


class FloorRow(models.Model):
    body: "models.TextField[str, str]" = models.TextField()


class StockOffer(models.Model):
    entity: "models.TextField[str, str]" = models.TextField()
    day: "models.DateField[object, object]" = models.DateField()


class StockStep(models.Model):
    offer: "models.ForeignKey[StockOffer, StockOffer]" = models.ForeignKey(
        StockOffer, models.CASCADE
    )
    direction: "models.TextField[str, str]" = models.TextField()
    period: "models.IntegerField[int, int]" = models.IntegerField()
    step: "models.IntegerField[int, int]" = models.IntegerField()
    quantity: "models.DecimalField[Decimal, Decimal]" = models.DecimalField(
        max_digits=9, decimal_places=3
    )
    price: "models.DecimalField[Decimal, Decimal]" = models.DecimalField(
        max_digits=9, decimal_places=2
    )
