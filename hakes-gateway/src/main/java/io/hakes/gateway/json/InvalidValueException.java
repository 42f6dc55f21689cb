package io.hakes.gateway.json;

import io.hakes.core.error.ErrorCode;
import tools.jackson.core.JsonParser;
import tools.jackson.databind.exc.MismatchedInputException;

/** Thrown by this package's deserializers. Its message is the end of a sentence that starts with the value's path. */
final class InvalidValueException extends MismatchedInputException {
    private static final long serialVersionUID = 1;

    final ErrorCode code;

    InvalidValueException(JsonParser parser, String problem) {
        this(parser, problem, ErrorCode.INVALID_REQUEST);
    }

    private InvalidValueException(JsonParser parser, String problem, ErrorCode code) {
        super(parser, problem);
        this.code = code;
    }

    static InvalidValueException pastLimit(JsonParser parser, String problem) {
        return new InvalidValueException(parser, problem, ErrorCode.LIMIT_EXCEEDED);
    }
}
