"""A user who loses a role loses every token, for good, whichever code takes the role away."""

from typing import Any

from django.db.models.signals import post_delete, pre_save
from django.dispatch import receiver
from django.utils import timezone

from market.models.accounts import Membership, Token, User


@receiver(post_delete, sender=Membership)
def _removed(instance: Membership, **_: Any) -> None:
    _revoke_all(instance.user_id)


@receiver(pre_save, sender=Membership)
def _given_away(instance: Membership, **_: Any) -> None:
    stored = Membership.objects.filter(pk=instance.pk)
    for former in stored.exclude(user=instance.user_id, participant=instance.participant_id):
        _revoke_all(former.user_id)


@receiver(pre_save, sender=User)
def _stood_down(instance: User, **_: Any) -> None:
    operator = User.objects.filter(pk=instance.pk, is_operator=True)
    if instance.pk and (not instance.is_active or (not instance.is_operator and operator.exists())):
        _revoke_all(instance.pk)


def _revoke_all(user_id: int) -> None:
    Token.objects.filter(user=user_id, revoked_at=None).update(revoked_at=timezone.now())
