-- KEYS: the dropped collections, a sorted set of ids scored by time. ARGV: an id, and how many are remembered.
-- Deleting comes first: it is allowed when Redis is out of memory, and lets the rest of the script through.
redis.call('ZREMRANGEBYRANK', KEYS[1], 0, -ARGV[2] - 1)
redis.call('ZADD', KEYS[1], 'NX', redis.call('TIME')[1], ARGV[1])
return {'ok'}
