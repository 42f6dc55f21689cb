package io.hakes.core.http;

import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import org.springframework.core.env.PropertyResolver;

/**
 * Reads and holds the secrets of the {@link EnvironmentKey}s that this process was given. No message and no log line
 * ever contains one.
 */
public final class EnvironmentKeys {
    private static final Pattern TOKEN = Pattern.compile("[!-~]+");

    private final Map<EnvironmentKey, String> secrets = new EnumMap<>(EnvironmentKey.class);
    private final Map<String, EnvironmentKey> byHash = new HashMap<>();

    /** The variable or property that each key was set by, for messages. */
    private final Map<EnvironmentKey, String> settings = new EnumMap<>(EnvironmentKey.class);

    EnvironmentKeys(PropertyResolver properties) {
        for (EnvironmentKey key : EnvironmentKey.values()) {
            read(key, properties).ifPresent(secret -> {
                boolean inFile = properties.getProperty(key.property(), "").isEmpty();
                settings.put(key, nameAsSet(key, inFile, properties));
                identify(hash(secret)).ifPresent(other -> {
                    throw refusal(settings.get(other) + " and " + settings.get(key) + " must differ");
                });
                secrets.put(key, secret);
                byHash.put(hash(secret), key);
            });
        }
    }

    public boolean isEmpty() {
        return secrets.isEmpty();
    }

    /** Returns the key that workers expect, if there is one. */
    public Optional<String> clusterKey() {
        return Optional.ofNullable(secrets.get(EnvironmentKey.CLUSTER));
    }

    /**
     * Throws if some keys are set but not this one. A process must have either no key or every key that its role needs,
     * since a forgotten one would be a way round the others.
     */
    public void require(EnvironmentKey key) {
        if (!isEmpty() && !secrets.containsKey(key)) {
            throw refusal(settings.values().iterator().next() + " is set, so this role also needs " + key.variable());
        }
    }

    /**
     * Returns a secret's SHA-256, in hexadecimal. Secrets are looked up by this hash, so the time that a comparison
     * takes reveals nothing about their content or their length.
     */
    public static String hash(String secret) {
        return HexFormat.of().formatHex(digest(secret));
    }

    Optional<EnvironmentKey> identify(String hash) {
        return Optional.ofNullable(byHash.get(hash));
    }

    private static Optional<String> read(EnvironmentKey key, PropertyResolver properties) {
        String secret = properties.getProperty(key.property(), "");
        String file = properties.getProperty(key.property() + "-file", "");
        if (secret.isEmpty() && file.isEmpty()) {
            return Optional.empty();
        }
        if (!secret.isEmpty() && !file.isEmpty()) {
            throw refusal("give " + nameAsSet(key, false, properties) + " or " + nameAsSet(key, true, properties)
                    + ", not both");
        }
        String name = nameAsSet(key, !file.isEmpty(), properties);
        try {
            // An editor may have added a byte order mark and a line end.
            secret = file.isEmpty()
                    ? secret
                    : Files.readString(Path.of(file)).replace("\uFEFF", "").strip();
        } catch (IOException e) {
            throw refusal(name + " cannot be read: " + HakesException.describe(e));
        }
        if (!TOKEN.matcher(secret).matches()) {
            throw refusal("the key in " + name + " must be one or more visible ASCII characters, with no spaces");
        }
        return Optional.of(secret);
    }

    /** Returns the variable's name if the value in effect is the variable's, and otherwise the property's name. */
    private static String nameAsSet(EnvironmentKey key, boolean inFile, PropertyResolver properties) {
        String variable = key.variable() + (inFile ? "_FILE" : "");
        String property = key.property() + (inFile ? "-file" : "");
        return properties.getProperty(property, "").equals(properties.getProperty(variable)) ? variable : property;
    }

    private static byte[] digest(String secret) {
        try {
            return MessageDigest.getInstance("SHA-256").digest(secret.getBytes(StandardCharsets.UTF_8));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }

    private static HakesException refusal(String reason) {
        return ErrorCode.INVALID_REQUEST.because(reason);
    }
}
