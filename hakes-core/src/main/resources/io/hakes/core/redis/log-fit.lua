-- Returns how many entries to read so that they stay within a number of bytes; always at least one. Each entry has the
-- total of the bytes written up to it, so a few lookups are enough.
--
-- KEYS: the stream.
-- ARGV: the last sequence number read, the bytes written up to it, the entries wanted, the bytes allowed.
local after, written, count, allowed = tonumber(ARGV[1]), tonumber(ARGV[2]), tonumber(ARGV[3]), tonumber(ARGV[4])
while count > 1 do
  local from, to = string.format('%d-0', after + count), string.format('%d-0', after + 1)
  local entry = redis.call('XREVRANGE', KEYS[1], from, to, 'COUNT', 1)[1]
  if not entry then
    return {'1'}
  end
  count = tonumber(entry[1]:match('%d+')) - after
  if tonumber(entry[2][2]) - written <= allowed then
    break
  end
  count = math.ceil(count / 2)
end
return {tostring(count)}
