-- Deletes a collection's log.
--
-- KEYS: the head, the recent batches. The streams are found from the head's fields, and are in its hash slot.
for _, field in ipairs(redis.call('HKEYS', KEYS[1])) do
  local stream = string.match(field, '^written:(.+)')
  if stream then
    redis.call('UNLINK', stream)
  end
end
redis.call('UNLINK', KEYS[1], KEYS[2])
return {'ok'}
