"""Use cases, one a file: lock, decide, save, notify. The API, admin and commands all call these.

offers/     check and submit offers of either market, and say what became of them
greece/     judge, seal, update, export and feed a Dispatch Day
ireland/    judge offer data, record dispatch, price and settle
registry/   edit it, by hand or from a file
accounts/   manage users and their tokens
notices/    tell and remind
operating/  install, upgrade, back up, move and verify
"""

from market.services import former_names

former_names.install()
