-- Reads a registry document, unless the caller's copy is current.
--
-- KEYS: the document, a hash of version, content and writer.
-- ARGV: the version and the writer of the caller's copy, or nothing.
-- Returns the version, the content and the writer, or nothing if the caller's copy is current. The writer is compared
-- too, because a version number is used again after Redis has lost data.
local document = redis.call('HMGET', KEYS[1], 'version', 'writer')
if document[1] == ARGV[1] and document[2] == ARGV[2] then
  return {}
end
return {document[1] or '0', redis.call('HMGET', KEYS[1], 'content')[1] or '', document[2] or ''}
