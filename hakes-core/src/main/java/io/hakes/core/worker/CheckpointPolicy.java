package io.hakes.core.worker;

import java.time.Duration;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.util.unit.DataSize;

/**
 * The thresholds at which a replica writes a checkpoint, bound from {@code hakes.checkpoint.*}.
 *
 * @param size it writes one after this many bytes of log or of new rows since the last one
 * @param interval it also writes one after this long, if anything has been written
 */
public record CheckpointPolicy(
        @DefaultValue("64MB") DataSize size,
        @DefaultValue("5m") Duration interval) {}
