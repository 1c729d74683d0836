"""Following one list to its end, and knowing whether that was really the end."""

from collections.abc import Iterator

from oai2lod.errors import SourceError
from oai2lod.sources.oai.page import NO_RECORDS, Page
from oai2lod.sources.oai.repository import Refusal, Repository
from oai2lod.sources.oai.state import Checkpoint

# Pages in a row: with content seen before (after a token seen before, and after any), and
# without one new identifier.
MAX_LOOPED, MAX_STALE, MAX_IDLE = 3, 20, 1000
# Starting over is given up after so many passes that got no further than the best, or in all.
MAX_FRUITLESS, MAX_PASSES = 2, 10
# A list with less than this share of what it announced has failed.
FAR_SHORT = 0.9


class _Broken(Exception):
    """The list cannot be followed further, but might be from its start."""


class Listing:
    """Iterate over it for the pages. Raises SourceError, or Refusal if the server is up."""

    def __init__(
        self, repository: Repository, verb: str, position: Checkpoint, check_size: bool = True
    ) -> None:
        self.repository, self.verb, self.check_size = repository, verb, check_size
        # Kept up to date, so that it is the checkpoint after each page.
        self.position = position
        # The first pages were read by an earlier run; the list is not known to be the same size.
        self.is_resumed = bool(position.token)
        self.may_have_resized = False
        # Why records may be missing from the list, though it ended; "" if none can be.
        self.doubt = ""
        self._delivered: set[int] = set()
        # The last size announced, against the one before: some servers give a running total.
        self._size_repeats = self._size_grew = False

    def __iter__(self) -> Iterator[Page]:
        best, fruitless = -1, 0
        for passes in range(1, MAX_PASSES + 1):
            count_before = self.position.count
            try:
                yield from self._one_pass()
                return
            except _Broken as broken:
                reason = str(broken)
            except SourceError as error:
                if self._size_repeats and self._has_all() and not error.retry_at:
                    self.doubt = "it had all that it announced, but its last token led to a failure"
                    return
                # An old token is refused in many ways, HTTP 500 among them.
                is_old = self.is_resumed and self.position.count == count_before
                if error.retry_at or not is_old:
                    raise self._placed(error) from None
                reason = "the token of the interrupted run no longer works"
            count, client = self.position.count, self.repository.client
            if not self.is_resumed:
                fruitless, best = fruitless + (count <= best), max(best, count)
                if passes == MAX_PASSES or fruitless >= min(MAX_FRUITLESS, client.settings.retries):
                    break
                client.pause(client.settings.retry_wait)
            self.repository.notes.add("a list was read again from its start", reason)
            self.position.rewind()
            self.is_resumed, self.doubt = False, ""
        raise self._incomplete(reason)

    def _incomplete(self, reason: str) -> Refusal:
        return Refusal(f"{self.repository.public_url}: {self.verb} is incomplete: {reason}")

    def _placed(self, error: SourceError) -> SourceError:
        if isinstance(error, Refusal) or not self.position.count:
            return error
        message = f"{error}. The {self.position.count:,} records before that page are kept"
        return SourceError(message, error.retry_at) if self.verb == "ListRecords" else error

    def _one_pass(self) -> Iterator[Page]:
        position, progress = self.position, _Progress()
        resuming = {"resumptionToken": position.token} if position.token else {}
        for page in getattr(self.repository, self.verb)(**position.arguments, **resuming):
            asked = position.token
            position.started = position.started or page.date
            if page.error:
                self._end_in_error(page, progress)
                break
            self._note_size(page, is_first=not progress.sizes)
            fingerprint = progress.add(page, asked)
            if not progress.stale:
                position.count += page.size
            if (progress.stale or progress.idle > MAX_STALE) and page.token and self._has_all():
                self.repository.notes.add("a list went on after its last record")
                break
            self._check_movement(page, progress)
            position.token = page.token
            if any(not record.key for record in page.rejected):
                self.doubt = "a record without a readable identifier was set aside"
            if page.ends_badly and not page.token and not self._has_all():
                self.doubt = "its last page is damaged where a token would stand"
            if fingerprint is None or fingerprint not in self._delivered:
                self._delivered.add(fingerprint or 0)
                yield page
        self._check_size(progress)

    def _note_size(self, page: Page, is_first: bool) -> None:
        known = self.position.announced
        self.may_have_resized |= self.is_resumed and is_first and (page.announced or -1) != known
        if page.announced and self.check_size:
            self._size_repeats = page.announced == known
            self._size_grew = page.announced > (known or page.announced)
            # The largest, as a list that shrinks while it is read by offset skips records.
            self.position.announced = max(known or 0, page.announced)

    def _has_all(self) -> bool:
        return self.position.count == self.position.announced and not self._size_grew

    def _check_movement(self, page: Page, progress: "_Progress") -> None:
        count = self.position.count
        if page.token and (progress.looped >= MAX_LOOPED or progress.stale >= MAX_STALE):
            raise _Broken(
                f"the server sends the same records over and over after the first {count}"
            )
        if page.token and progress.idle >= MAX_IDLE:
            raise Refusal(
                f"{self.repository.public_url}: {self.verb} seems endless: {MAX_IDLE} pages in "
                f"a row brought no new record after the first {count}"
            )
        # Such a server moves on with every request, so a reply that we lost is a page skipped.
        has_gap = page.was_repeated or (self.is_resumed and len(progress.sizes) == 1)
        if progress.token_is_constant and has_gap and not self.position.announced:
            raise _Broken("a page may have been lost, as the server's token never changes")

    def _end_in_error(self, page: Page, progress: "_Progress") -> None:
        position = self.position
        if not position.token:
            has_no_sets = self.verb == "ListSets" and page.error == "noSetHierarchy"
            if page.error == NO_RECORDS or has_no_sets:
                return
            raise self.repository.refusal(page, self.verb)
        is_empty = page.error == NO_RECORDS
        # Full pages and then a shorter one are how a list ends.
        tapered = not position.announced and progress.has_tapered
        if not (self._has_all() or tapered or (is_empty and progress.sizes)):
            raise _Broken(f"the token after {position.count} records was refused with {page.error}")
        self.repository.notes.add("the last token of a list led to nothing", page.error)
        if not (position.announced or (tapered and is_empty)):
            self.doubt = f"its last token led to {page.error}"

    def _check_size(self, progress: "_Progress") -> None:
        count, announced = self.position.count, self.position.announced or 0
        shortfall = f"it ended after {count} of the {announced} records that it announced"
        if count < announced * FAR_SHORT:
            reason = f"{shortfall}; if the server miscounts, set `check_list_size = false`"
            # A list that ends as lists do will end the same way again.
            if progress.has_tapered and not self.is_resumed:
                raise self._incomplete(reason)
            raise _Broken(reason)
        if count < announced:
            self.doubt = shortfall
        elif len(progress.keys) < announced and not self.is_resumed:
            self.doubt = f"its {announced} records have only {len(progress.keys)} identifiers"


class _Progress:
    """What one pass has seen, as hashes."""

    def __init__(self) -> None:
        self.keys: set[int] = set()
        self.sizes: list[int] = []
        self.stale = self.looped = self.idle = 0
        self.token_is_constant = False
        self._pages: set[int] = set()
        self._tokens: set[int] = set()

    def add(self, page: Page, asked: str) -> int | None:
        """The fingerprint of the page's content, if it has any."""
        known = len(self.keys)
        self.keys.update(map(hash, page.keys))
        self.idle = 0 if len(self.keys) > known else self.idle + 1
        self._tokens.add(hash(asked))
        self.sizes.append(page.size)
        if not page.size:
            return None
        content = [(record.key, record.payload, record.sets) for record in page.records]
        fingerprint = hash(frozenset([*content, *page.rejected, *page.sets]))
        if fingerprint in self._pages:
            self.stale += 1
            self.looped += hash(page.token) in self._tokens
        else:
            self.stale = self.looped = 0
            self.token_is_constant |= page.token == asked != ""
        self._pages.add(fingerprint)
        return fingerprint

    @property
    def has_tapered(self) -> bool:
        return len(set(self.sizes[:-1])) == 1 and 0 < self.sizes[-1] < self.sizes[0]
