-- KEYS: the dropped collections. ARGV: an id. Returns when it was dropped, or nothing.
return {redis.call('ZSCORE', KEYS[1], ARGV[1]) or nil}
