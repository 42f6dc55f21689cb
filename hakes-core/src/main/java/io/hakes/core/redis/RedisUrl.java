package io.hakes.core.redis;

import static java.util.Objects.requireNonNullElse;

import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A parsed Redis URL: the servers and the credentials. docs/redis.md has the grammar. {@link java.net.URI} is not used,
 * because it refuses lists of hosts and most generated passwords, and quotes its input in the error. No message here
 * repeats any part of the text, since in a malformed URL any part may be the password.
 *
 * @param servers the server, the sentinels, or some nodes of a Redis Cluster
 * @param master the name by which the sentinels know the master; otherwise empty
 */
record RedisUrl(
        Kind kind,
        boolean tls,
        @Nullable String user,
        @Nullable String password,
        List<Server> servers,
        int database,
        Map<Option, String> options,
        String master) {

    /** The login ends at the last {@code @}, so only {@code %} must be escaped in a password. */
    private static final Pattern URL = Pattern.compile(
            "redis(?<tls>s)?(?:-(?<kind>sentinel|cluster))?://(?:(?<login>.*)@)?(?<servers>[^/?#@]+)"
                    + "(?:/(?<database>\\d{1,5})?)?(?:\\?(?<options>[^#@]*))?(?:#(?<master>[^@?]+))?",
            Pattern.DOTALL);

    private static final Pattern SERVER =
            Pattern.compile("(?:(?<name>[\\w.-]+)|\\[(?<ipv6>[\\p{XDigit}:.]+)])(?::(?<port>[1-9]\\d{0,4}))?");

    enum Kind {
        SINGLE,
        SENTINEL,
        CLUSTER
    }

    enum Option {
        CA("ca"),
        CERT("cert"),
        KEY("key"),
        SENTINEL_PASSWORD("sentinelPassword");

        final String label;

        Option(String label) {
            this.label = label;
        }
    }

    record Server(String host, int port) {
        @Override
        public String toString() {
            return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
        }
    }

    static RedisUrl parse(String text) {
        Matcher url = URL.matcher(text.strip());
        require(url.matches(), "expected redis[s][-sentinel|-cluster]://[[user]:password@]host[:port]");
        Kind kind = switch (url.group("kind")) {
            case null -> Kind.SINGLE;
            case "sentinel" -> Kind.SENTINEL;
            default -> Kind.CLUSTER;
        };
        String login = requireNonNullElse(url.group("login"), "");
        require(
                Stream.of(Option.values()).noneMatch(option -> login.contains("?" + option.label + "=")),
                "write an @ in an option as %40");
        int colon = login.indexOf(':');
        RedisUrl parsed = new RedisUrl(
                kind,
                url.group("tls") != null,
                colon > 0 ? decode(login.substring(0, colon)) : null,
                colon + 1 < login.length() ? decode(login.substring(colon + 1)) : null,
                Stream.of(url.group("servers").split(",", -1))
                        .map(server -> server(server, kind == Kind.SENTINEL ? 26_379 : 6379))
                        .toList(),
                Integer.parseInt(requireNonNullElse(url.group("database"), "0")),
                options(requireNonNullElse(url.group("options"), "")),
                decode(requireNonNullElse(url.group("master"), "")));
        parsed.requireCoherent();
        return parsed;
    }

    /** Names the servers, and no secret. */
    @Override
    public String toString() {
        return servers.stream().map(Server::toString).collect(Collectors.joining(","));
    }

    private void requireCoherent() {
        boolean sentinel = kind == Kind.SENTINEL;
        require(user == null || password != null, "a user needs a password");
        require(kind != Kind.SINGLE || servers.size() == 1, "several hosts need redis-sentinel:// or redis-cluster://");
        require(kind != Kind.CLUSTER || database == 0, "a Redis Cluster has only database 0");
        require(!sentinel || !master.isEmpty(), "end it with # and the name of the sentinels' master");
        require(sentinel || master.isEmpty(), "a master's name goes with redis-sentinel://");
        require(
                sentinel || !options.containsKey(Option.SENTINEL_PASSWORD),
                "sentinelPassword goes with redis-sentinel://");
        require(options.containsKey(Option.CERT) == options.containsKey(Option.KEY), "cert and key go together");
        require(
                tls || !(options.containsKey(Option.CA) || options.containsKey(Option.CERT)),
                "certificates need TLS: begin with rediss");
    }

    private static Server server(String text, int usualPort) {
        Matcher server = SERVER.matcher(text);
        require(server.matches(), "expected host[:port] after the password and its @");
        int port = server.group("port") == null ? usualPort : Integer.parseInt(server.group("port"));
        require(port <= 65_535, "a port must be from 1 to 65535");
        return new Server(requireNonNullElse(server.group("name"), server.group("ipv6")), port);
    }

    private static Map<Option, String> options(String query) {
        Map<Option, String> options = new EnumMap<>(Option.class);
        for (String pair : query.isEmpty() ? new String[0] : query.split("&", -1)) {
            Option option = Stream.of(Option.values())
                    .filter(known -> pair.startsWith(known.label + "="))
                    .findFirst()
                    .orElseThrow(() -> malformed("its options are ca, cert, key and sentinelPassword"));
            options.put(option, decode(pair.substring(option.label.length() + 1)));
        }
        return options;
    }

    /** Decodes percent escapes. A plus sign is kept, since it means a space only in form data. */
    private static String decode(String text) {
        try {
            return URLDecoder.decode(text.replace("+", "%2B"), StandardCharsets.UTF_8);
        } catch (IllegalArgumentException e) {
            throw malformed("write a % as %25");
        }
    }

    private static void require(boolean holds, String otherwise) {
        if (!holds) {
            throw malformed(otherwise);
        }
    }

    private static HakesException malformed(String hint) {
        return ErrorCode.INVALID_REQUEST.because("the Redis URL is malformed: " + hint);
    }
}
