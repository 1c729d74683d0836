"""What the site of conftest.py holds, besides 60 synthetic records."""

AWKWARD = ["100%", "a#b?c", "a+b c", "http://x.org//a", "a/../b", "x.ttl", "Αθήνα", "%2F", "end/"]
HOSTILE = "<script>alert(\"x\")</script> & 'more'"
LIVE = 60 + len(AWKWARD) + 4
