-- Deletes a registry document. KEYS: the document.
redis.call('UNLINK', KEYS[1])
return {'ok'}
