"""Tables, their constraints, and who may see which rows."""

from market.models.accounts import Actor, Membership, Participant, Role, Token, User
from market.models.approvals import Approval, ApprovalStatus
from market.models.books import Book, BookEntry
from market.models.entities import Characteristics, Entity, Mode, Ownership
from market.models.notifications import Notification, NotificationRead, Topic
from market.models.parameters import CalendarParameters, PriceLimit, PriceRestriction
from market.models.submissions import Channel, Kind, Submission
from market.models.system import Installation, RegistryEdit, Worker
