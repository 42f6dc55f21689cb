package io.hakes.index.compat;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What Java code outside a module can compile and link against. */
public final class JavaSurface {
    public static final Path CLASSES = Path.of("target", "classes");

    private static final Pattern OUR_PACKAGE = Pattern.compile("(io\\.hakes[a-z.]*)\\.[A-Z]");
    private static final List<String> OF_EVERY_OBJECT = List.of("equals", "hashCode", "toString");

    private final Surface surface = new Surface();

    private JavaSurface() {}

    /** Describes the public packages of the module under test, none of which may show a type of another. */
    public static Surface of(Predicate<String> isPublic) throws IOException, ReflectiveOperationException {
        JavaSurface java = new JavaSurface();
        for (String name : classNames()) {
            if (name.contains(".") && isPublic.test(name.substring(0, name.lastIndexOf('.')))) {
                java.add(Class.forName(name, false, JavaSurface.class.getClassLoader()));
            }
        }
        assertThat(java.surface.lines())
                .as("public API that shows an internal type")
                .allMatch(line -> OUR_PACKAGE.matcher(line).results().allMatch(found -> isPublic.test(found.group(1))));
        return java.surface;
    }

    static Surface of(Class<?> type) throws ReflectiveOperationException {
        JavaSurface java = new JavaSurface();
        java.add(type);
        return java.surface;
    }

    private void add(Class<?> type) throws ReflectiveOperationException {
        if (!isVisible(type)) {
            return;
        }
        String name = type.getCanonicalName();
        String kind = type.isEnum() ? "enum" : type.isRecord() ? "record" : type.isInterface() ? "interface" : "class";
        surface.offers(name, kind + variables(type.getTypeParameters()));
        if (isOpen(type)) {
            surface.offers(name, "can be extended");
        }
        if (Modifier.isAbstract(type.getModifiers()) && !type.isInterface()) {
            surface.demands(name, "a subclass");
        }
        Stream.concat(Stream.ofNullable(type.getGenericSuperclass()), Stream.of(type.getGenericInterfaces()))
                .filter(parent -> !List.of(Object.class, Record.class).contains(parent))
                .forEach(parent -> surface.offers(name, "is a " + text(parent)));
        for (Field field : type.getDeclaredFields()) {
            if (isVisible(field)) {
                String value = isConstant(field) ? " = " + field.get(null) : "";
                surface.offers(
                        name + "." + field.getName(),
                        Modifier.toString(field.getModifiers()) + " " + text(field.getGenericType()) + value);
            }
        }
        Stream.<Executable>concat(Stream.of(type.getDeclaredConstructors()), Stream.of(type.getDeclaredMethods()))
                .filter(member -> isVisible(member) && !OF_EVERY_OBJECT.contains(member.getName()))
                .forEach(member -> add(name, member));
    }

    private void add(String owner, Executable member) {
        String call = (member instanceof Method ? member.getName() : "new") + "("
                + text(member.getGenericParameterTypes()) + (member.isVarArgs() ? "...)" : ")");
        String name = owner + "." + call;
        int shown = Modifier.PUBLIC | Modifier.PROTECTED | Modifier.STATIC;
        surface.offers(
                name,
                Modifier.toString(member.getModifiers() & shown)
                        + variables(member.getTypeParameters())
                        + (member instanceof Method method ? " " + text(method.getGenericReturnType()) : "")
                        + (member.getExceptionTypes().length > 0 ? " throws " + text(member.getExceptionTypes()) : ""));
        if (member instanceof Method
                && isOpen(member.getDeclaringClass())
                && (member.getModifiers() & (Modifier.FINAL | Modifier.STATIC)) == 0) {
            surface.offers(name, "can be overridden");
        }
        if (Modifier.isAbstract(member.getModifiers())) {
            surface.demands(owner, "an implementation of " + call);
        }
        if (member.getAnnotatedReturnType().isAnnotationPresent(Nullable.class)) {
            surface.demands(name, "a check for null");
        }
        for (int i = 0; i < member.getAnnotatedParameterTypes().length; i++) {
            if (member.getAnnotatedParameterTypes()[i].isAnnotationPresent(Nullable.class)) {
                surface.offers(name, "takes null as argument " + (i + 1));
            }
        }
    }

    private static List<String> classNames() throws IOException {
        try (Stream<Path> files = Files.walk(CLASSES)) {
            return files.map(file -> CLASSES.relativize(file).toString().replace(File.separatorChar, '.'))
                    .filter(name -> name.endsWith(".class"))
                    .map(name -> name.substring(0, name.lastIndexOf('.')))
                    .toList();
        }
    }

    private static boolean isVisible(Class<?> type) {
        return isVisible(type.getModifiers())
                && (type.getEnclosingClass() == null || isVisible(type.getEnclosingClass()));
    }

    private static boolean isVisible(Member member) {
        return isVisible(member.getModifiers()) && !member.isSynthetic();
    }

    private static boolean isVisible(int modifiers) {
        return Modifier.isPublic(modifiers) || Modifier.isProtected(modifiers);
    }

    private static boolean isOpen(Class<?> type) {
        return !Modifier.isFinal(type.getModifiers()) && !type.isSealed();
    }

    /** The compiler copies such a value into its callers. */
    private static boolean isConstant(Field field) {
        return Modifier.isStatic(field.getModifiers())
                && (field.getType().isPrimitive() || field.getType() == String.class);
    }

    private static String variables(TypeVariable<?>[] variables) {
        return Arrays.stream(variables)
                .map(variable -> " <" + variable + " extends " + text(variable.getBounds()) + ">")
                .collect(Collectors.joining());
    }

    private static String text(Type... types) {
        return Arrays.stream(types)
                .map(type -> type.getTypeName().replace('$', '.').replaceAll("java\\.(lang|util)\\.(?=[A-Z])", ""))
                .collect(Collectors.joining(", "));
    }
}
