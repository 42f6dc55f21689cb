package io.hakes.core.member;

import java.util.Optional;

/** A role running in this process. It joins once the process listens, leaves before it stops listening, then closes. */
public interface RoleLifecycle extends AutoCloseable {

    void join();

    /** Returns why it should not be sent requests, if there is a reason. */
    Optional<String> unreadiness();

    void leave();

    @Override
    void close();
}
