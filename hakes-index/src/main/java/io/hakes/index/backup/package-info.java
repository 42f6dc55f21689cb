/**
 * The outer layer of a backup: a stream of checksummed sections, which the gateway fills and the command line verifies.
 * docs/backup.md has the format. Internal.
 */
@NullMarked
package io.hakes.index.backup;

import org.jspecify.annotations.NullMarked;
