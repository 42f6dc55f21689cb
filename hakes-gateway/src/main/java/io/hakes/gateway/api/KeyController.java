package io.hakes.gateway.api;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonInclude;
import io.hakes.core.http.Access;
import io.hakes.core.http.AccessPolicy;
import io.hakes.core.http.AuditLog;
import io.hakes.core.http.Caller;
import io.hakes.core.http.Grant;
import io.hakes.gateway.access.GrantValidator;
import io.hakes.gateway.access.IssuedKey;
import io.hakes.gateway.access.IssuedKeys;
import io.hakes.gateway.json.PointId;
import io.hakes.gateway.json.UserText;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.DeleteMapping;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;

/** The REST routes that create, list, revoke, back up and restore API keys. */
@RestController
@RequestMapping("/v1/keys")
final class KeyController {

    private static final int LONGEST_NAME = 128;
    private static final Pattern HASH = Pattern.compile("[0-9a-f]{64}");

    private final IssuedKeys keys;
    private final AccessPolicy policy;

    record KeyRequest(
            @Nullable String name,
            @Nullable Access access,
            @Nullable List<@Nullable String> collections,
            @Nullable PointId tenant,
            @Nullable String expiresAt,
            @Nullable Long requestsPerSecond) {

        String checkName(String prefix) {
            long bytes = UserText.utf8Length(RequestChecks.required(prefix + "name", name));
            if (bytes < 1 || bytes > LONGEST_NAME) {
                throw RequestChecks.invalid(prefix + "name must have 1 to " + LONGEST_NAME + " bytes of UTF-8");
            }
            return requireNonNull(name);
        }

        Grant checkGrant(String prefix) {
            Instant end = expiresAt == null ? null : RequestChecks.time(prefix + "expiresAt", expiresAt);
            return RequestChecks.parsed(
                    prefix,
                    () -> GrantValidator.check(
                            access, collections, tenant == null ? null : tenant.text(), end, requestsPerSecond));
        }
    }

    /** {@code key} is the secret. It is present only in the response that creates the key. */
    @JsonInclude(JsonInclude.Include.NON_NULL)
    record KeyInfo(
            String id,
            @Nullable String key,
            String name,
            Access access,
            @Nullable List<String> collections,
            @Nullable String tenant,
            @Nullable Instant expiresAt,
            @Nullable Integer requestsPerSecond,
            Instant createdAt) {

        static KeyInfo of(IssuedKey key, @Nullable String secret) {
            Grant grant = key.grant();
            return new KeyInfo(
                    key.id(),
                    secret,
                    key.name(),
                    grant.access(),
                    grant.collections(),
                    grant.tenant(),
                    grant.expiresAt(),
                    grant.requestsPerSecond(),
                    key.createdAt());
        }
    }

    record KeyList(List<KeyInfo> keys) {}

    @JsonInclude(JsonInclude.Include.NON_NULL)
    record OwnKey(
            String name,
            Access access,
            @Nullable List<String> collections,
            @Nullable String tenant,
            @Nullable Instant expiresAt,
            @Nullable Integer requestsPerSecond,
            boolean managesKeys) {}

    /** A key as a backup holds it. */
    @JsonInclude(JsonInclude.Include.NON_NULL)
    record SavedKey(
            @Nullable String id,
            @Nullable String hash,
            @Nullable String name,
            @Nullable Access access,
            @Nullable List<String> collections,
            @Nullable String tenant,
            @Nullable String expiresAt,
            @Nullable Long requestsPerSecond,
            @Nullable String createdAt) {

        static SavedKey of(IssuedKey key) {
            Grant grant = key.grant();
            return new SavedKey(
                    key.id(),
                    key.hash(),
                    key.name(),
                    grant.access(),
                    grant.collections(),
                    grant.tenant(),
                    grant.expiresAt() == null ? null : grant.expiresAt().toString(),
                    grant.requestsPerSecond() == null
                            ? null
                            : grant.requestsPerSecond().longValue(),
                    key.createdAt().toString());
        }

        IssuedKey check(String prefix) {
            if (id == null
                    || !RequestChecks.NAME.matcher(id).matches()
                    || hash == null
                    || !HASH.matcher(hash).matches()) {
                throw RequestChecks.invalid(prefix + "id and hash must be as a backup of keys has them");
            }
            KeyRequest fields = new KeyRequest(
                    name,
                    access,
                    collections == null ? null : new ArrayList<>(collections),
                    tenant == null ? null : new PointId(tenant),
                    expiresAt,
                    requestsPerSecond);
            return new IssuedKey(
                    id,
                    fields.checkName(prefix),
                    hash,
                    fields.checkGrant(prefix),
                    RequestChecks.time(prefix + "createdAt", RequestChecks.required(prefix + "createdAt", createdAt)));
        }
    }

    record KeyBackup(@Nullable List<@Nullable SavedKey> keys) {}

    record RestoredKeys(int restored) {}

    KeyController(IssuedKeys keys, AccessPolicy policy) {
        this.keys = keys;
        this.policy = policy;
    }

    @PostMapping
    @ResponseStatus(HttpStatus.CREATED)
    Mono<KeyInfo> createKey(@RequestBody KeyRequest request) {
        String name = request.checkName("");
        Grant grant = request.checkGrant("");
        if (grant.hasExpired()) {
            throw RequestChecks.invalid("expiresAt is in the past, so the key would never work");
        }
        return AuditLog.change(keys.create(name, grant), issue -> "made " + describe(issue.key()))
                .map(issue -> KeyInfo.of(issue.key(), issue.secret()));
    }

    @GetMapping
    Mono<KeyList> listKeys() {
        return keys.list()
                .map(all -> new KeyList(
                        all.stream().map(key -> KeyInfo.of(key, null)).toList()));
    }

    @DeleteMapping("/{keyId}")
    @ResponseStatus(HttpStatus.NO_CONTENT)
    Mono<Void> revokeKey(@PathVariable String keyId) {
        return AuditLog.change(keys.revoke(keyId), key -> "revoked " + describe(key))
                .then();
    }

    @GetMapping("/self")
    Mono<OwnKey> getOwnKey() {
        return Caller.with(caller -> {
            Grant grant = caller.grant();
            return Mono.just(new OwnKey(
                    caller.name(),
                    grant.access(),
                    grant.collections(),
                    grant.tenant(),
                    grant.expiresAt(),
                    grant.requestsPerSecond(),
                    caller.managesKeys() && !policy.isOpen()));
        });
    }

    @GetMapping("/backup")
    Mono<KeyBackup> backupKeys() {
        return keys.list()
                .map(all -> new KeyBackup(
                        all.stream().<@Nullable SavedKey>map(SavedKey::of).toList()));
    }

    @PostMapping("/restore")
    Mono<RestoredKeys> restoreKeys(@RequestBody KeyBackup backup) {
        List<SavedKey> saved = RequestChecks.list("keys", backup.keys());
        List<IssuedKey> checked = IntStream.range(0, saved.size())
                .mapToObj(i -> saved.get(i).check("keys[" + i + "]."))
                .toList();
        return keys.addAbsent(checked)
                .flatMapIterable(added -> added)
                .concatMap(key -> AuditLog.change(Mono.just(key), _ -> "restored " + describe(key)))
                .count()
                .map(count -> new RestoredKeys(count.intValue()));
    }

    /** Describes a key for the audit log. It leaves out the tenant, whose name may have to be erased. */
    private static String describe(IssuedKey key) {
        return key.grant().access().name().toLowerCase(Locale.ROOT) + " key " + AuditLog.quote(key.name()) + " with id "
                + key.id();
    }
}
