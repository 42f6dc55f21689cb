package io.hakes.core.worker;

import java.time.Duration;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.util.unit.DataSize;

/**
 * When a replica writes a checkpoint.
 *
 * @param size once it has applied this much log, or made this much of new rows, since the last one
 * @param interval or once this long has passed, if anything was written
 */
public record CheckpointPolicy(
        @DefaultValue("64MB") DataSize size,
        @DefaultValue("5m") Duration interval) {}
