/**
 * Concurrency tools that know nothing of collections: periodic tasks, tasks on shared pools, batching of commands,
 * round-robin polling, and the yielding of background threads. Internal.
 *
 * <p>The shared pools and the round-robin polling are why an idle collection needs no thread and no poll of its own.
 */
@NullMarked
package io.hakes.core.task;

import org.jspecify.annotations.NullMarked;
