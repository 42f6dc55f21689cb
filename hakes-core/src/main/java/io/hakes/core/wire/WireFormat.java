package io.hakes.core.wire;

import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import io.hakes.core.stage.CallTarget;
import io.hakes.core.stage.StageCall;
import io.hakes.index.file.Decoder;
import io.hakes.index.file.Encoder;
import java.lang.reflect.ParameterizedType;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Encodes and decodes the requests and replies that {@link WireFrame}s carry, and names the internal routes.
 *
 * <p>A request is the call's name, its {@link CallTarget}, the call, a flag that marks it as
 * {@link io.hakes.core.stage.BackgroundPriority}, and a list of trace headers. A reply is a success flag, then the
 * response or else an error's code and detail. A change to any of this, or to any type of the contract, needs a new
 * {@link #ROOT}.
 */
public final class WireFormat {
    /** The path prefix of all the routes between nodes. It includes the wire version. */
    public static final String ROOT = "/internal/v2";

    static final int MAX_CALL_BYTES = 256 << 20;

    static final String CALLS = ROOT + "/calls";
    static final String CHECKPOINTS = ROOT + "/checkpoints/{collection}/{stream}";
    static final String CHECKPOINT_FILE = CHECKPOINTS + "/{file}";

    private static final RecordCodec TARGET = RecordCodec.of(CallTarget.class);
    private static final Map<String, Signature> SIGNATURES =
            kinds(StageCall.class).collect(Collectors.toMap(Class::getSimpleName, WireFormat::signature));

    /** A call with its target, its priority and its trace headers. */
    record Request(CallTarget target, StageCall<?> call, boolean background, List<Header> headers) {
        /** Tells whether the reply is expected so soon that other replies may wait to share its message. */
        boolean isQuick() {
            return !background && !call.isHeavy();
        }

        @Nullable
        String header(String name) {
            return headers.stream()
                    .filter(header -> header.name().equalsIgnoreCase(name))
                    .map(Header::value)
                    .findFirst()
                    .orElse(null);
        }
    }

    record Header(String name, String value) {}

    private record Signature(RecordCodec call, RecordCodec answer) {}

    private WireFormat() {}

    /** Throws if the call is too large. The worker would otherwise close the connection, which other calls share. */
    static byte[] encodeRequest(Request request) {
        String name = request.call().getClass().getSimpleName();
        byte[] bytes = Encoder.encode(out -> {
            TARGET.write(request.target(), out.writeString(name));
            signature(name).call().write(request.call(), out);
            out.writeBoolean(request.background())
                    .writeList(
                            request.headers(),
                            (header, to) -> to.writeString(header.name()).writeString(header.value()));
        });
        if (bytes.length > MAX_CALL_BYTES) {
            throw ErrorCode.LIMIT_EXCEEDED.because(
                    "the call to " + request.target().stream().label() + " would have " + bytes.length
                            + " bytes, and the limit is " + MAX_CALL_BYTES + "; ask for less at once");
        }
        return bytes;
    }

    static Request decodeRequest(byte[] bytes) {
        return Decoder.decode(bytes, in -> {
            Signature signature = signature(in.readString());
            if (TARGET.read(in) instanceof CallTarget target
                    && signature.call().read(in) instanceof StageCall<?> call) {
                return new Request(
                        target,
                        call,
                        in.readBoolean(),
                        in.readList(from -> new Header(from.readString(), from.readString())));
            }
            throw new IllegalArgumentException("the request lacks its target or its call");
        });
    }

    static byte[] encodeAnswer(StageCall<?> call, Object answer) {
        return Encoder.encode(
                out -> signature(call.getClass().getSimpleName()).answer().write(answer, out.writeBoolean(true)));
    }

    static byte[] encodeError(HakesException error) {
        return Encoder.encode(out ->
                out.writeBoolean(false).writeString(error.code().name()).writeString(HakesException.describe(error)));
    }

    /** Returns the response, or throws the worker's error. */
    @SuppressWarnings("unchecked") // The codec was derived from R.
    static <R> R decodeReply(StageCall<R> call, byte[] bytes) {
        return Decoder.decode(bytes, in -> {
            if (!in.readBoolean()) {
                throw ErrorCode.valueOf(in.readString()).because(in.readString());
            }
            Object answer = signature(call.getClass().getSimpleName()).answer().read(in);
            if (answer == null) {
                throw new IllegalArgumentException("the reply has neither an answer nor an error");
            }
            return (R) answer;
        });
    }

    /** Returns the error for a 404 from a worker, which means that it has another wire version, or is not a worker. */
    static HakesException otherVersion(String worker, String address) {
        return ErrorCode.UNAVAILABLE.because(worker + " at " + address + " does not serve " + ROOT
                + ": it speaks another wire version, or is no worker; run the same release on all nodes");
    }

    private static Signature signature(String name) {
        Signature signature = SIGNATURES.get(name);
        if (signature == null) {
            throw new IllegalArgumentException("unknown call; do all services run the same release?");
        }
        return signature;
    }

    private static Signature signature(Class<?> call) {
        ParameterizedType contract = (ParameterizedType) call.getGenericInterfaces()[0];
        return new Signature(RecordCodec.of(call), RecordCodec.of(contract.getActualTypeArguments()[0]));
    }

    static Stream<Class<?>> kinds(Class<?> type) {
        return type.isSealed()
                ? Arrays.stream(type.getPermittedSubclasses()).flatMap(WireFormat::kinds)
                : Stream.of(type);
    }
}
