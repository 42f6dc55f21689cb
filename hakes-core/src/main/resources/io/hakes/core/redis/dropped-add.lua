-- Records that a collection has been dropped.
--
-- KEYS: the dropped collections, a sorted set of ids scored by time. ARGV: an id, and how many are remembered.
-- It deletes first, since Redis checks its memory limit only at a script's first write, and always allows a deletion.
redis.call('ZREMRANGEBYRANK', KEYS[1], 0, -ARGV[2] - 1)
redis.call('ZADD', KEYS[1], 'NX', redis.call('TIME')[1], ARGV[1])
return {'ok'}
