import edu.mit.csail.sdg.alloy4.A4Reporter;
import edu.mit.csail.sdg.alloy4.Err;
import edu.mit.csail.sdg.alloy4.ErrorFatal;
import edu.mit.csail.sdg.ast.Command;
import edu.mit.csail.sdg.ast.ExprVar;
import edu.mit.csail.sdg.ast.Func;
import edu.mit.csail.sdg.ast.Sig;
import edu.mit.csail.sdg.parser.CompModule;
import edu.mit.csail.sdg.parser.CompUtil;
import edu.mit.csail.sdg.translator.A4Options;
import edu.mit.csail.sdg.translator.A4Solution;
import edu.mit.csail.sdg.translator.A4Tuple;
import edu.mit.csail.sdg.translator.A4TupleSet;
import edu.mit.csail.sdg.translator.TranslateAlloyToKodkod;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.StringJoiner;
import java.util.TreeSet;
import kodkod.engine.satlab.SATFactory;
import kodkod.instance.TemporalInstance;

/**
 * Runs the Alloy Analyzer for reach-compare, one tab-separated request to a line of standard input.
 * Each reply line starts with a marker, because the native solvers write to standard output too.
 */
public final class Driver {
    private static final double PROGRESS_SECONDS = 0.25;
    private static final int NEXT_CONFIGURATION = -1;
    private static final int NEXT_PATH = -2;

    /** A negative scope or number of steps keeps the command's own. */
    private record Request(
            String file, int command, int scope, String solver, long limit, double seconds,
            boolean forbidsOverflow, boolean showsInstances, int skolemDepth, int symmetry, int steps,
            boolean onlyParses) {
        static Request parse(String line) {
            String[] parts = line.split("\t");
            return new Request(
                    parts[0], Integer.parseInt(parts[1]), Integer.parseInt(parts[2]), parts[3],
                    Long.parseLong(parts[4]), Double.parseDouble(parts[5]),
                    Boolean.parseBoolean(parts[6]), Boolean.parseBoolean(parts[7]),
                    Integer.parseInt(parts[8]), Integer.parseInt(parts[9]), Integer.parseInt(parts[10]),
                    Boolean.parseBoolean(parts[11]));
        }
    }

    private Driver() {}

    public static void main(String[] arguments) throws IOException {
        BufferedReader input = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        reply("ready", "");
        for (String line = input.readLine(); line != null; line = input.readLine()) {
            try {
                Request request = Request.parse(line);
                boolean isComplete = request.onlyParses() ? timeParsing(request) : enumerate(request);
                reply(isComplete ? "complete" : "stopped", "");
            } catch (ErrorFatal error) {
                reply("crashed", error.msg + " " + error.getCause());
            } catch (Err error) {
                reply("refused", error.msg);
            } catch (RuntimeException | Error error) {
                reply("crashed", error.toString());
            }
        }
    }

    private static boolean timeParsing(Request request) {
        long start = System.nanoTime();
        CompUtil.parseEverything_fromFile(A4Reporter.NOP, null, request.file());
        reply("progress", "0\t" + (System.nanoTime() - start) / 1e9);
        return true;
    }

    /** Returns whether every instance was found. The clock starts after parsing. */
    private static boolean enumerate(Request request) {
        CompModule module = CompUtil.parseEverything_fromFile(A4Reporter.NOP, null, request.file());
        Command command = adjusted(module.getAllCommands().get(request.command()), request.scope(), request.steps());
        boolean isTemporal = CompUtil.isTemporalModel(module.getAllReachableSigs(), command);
        A4Options options = new A4Options();
        options.solver = SATFactory.get(request.solver());
        options.symmetry = request.symmetry();
        options.noOverflow = request.forbidsOverflow();
        options.skolemDepth = request.skolemDepth();
        reply("progress", "0\t0");

        long start = System.nanoTime();
        A4Solution solution =
                TranslateAlloyToKodkod.execute_command(A4Reporter.NOP, module.getAllReachableSigs(), command, options);
        long found = 0;
        double reported = 0;
        while (true) {
            boolean isComplete = solution == null || !solution.satisfiable();
            found += isComplete ? 0 : 1;
            double seconds = (System.nanoTime() - start) / 1e9;
            if (!isComplete && request.showsInstances()) {
                reply("instance", describe(module, command, solution, isTemporal));
            }
            boolean isLast = isComplete || found == request.limit() || seconds > request.seconds();
            if (isLast || found == 1 || seconds > reported + PROGRESS_SECONDS) {
                reply("progress", found + "\t" + seconds);
                reported = seconds;
            }
            if (isLast) {
                return isComplete;
            }
            solution = isTemporal ? followingTrace(solution) : solution.next();
        }
    }

    /** Another path in this configuration, or else one in another configuration, or else null. */
    private static A4Solution followingTrace(A4Solution trace) {
        A4Solution otherPath = trace.fork(NEXT_PATH);
        if (otherPath.satisfiable()) {
            return otherPath;
        }
        A4Solution other = trace.hasConfigs() ? trace.fork(NEXT_CONFIGURATION) : otherPath;
        // Where there is only one configuration, Alloy gives it again.
        return other.satisfiable() && !configuration(other).equals(configuration(trace)) ? other : null;
    }

    private static Set<String> configuration(A4Solution trace) {
        Set<String> values = new TreeSet<>();
        ((TemporalInstance) trace.debugExtractKInstance()).state(0).relationTuples().forEach((relation, tuples) -> {
            if (!relation.isVariable() && !relation.isSkolem()) {
                values.add(relation + "=" + tuples);
            }
        });
        return values;
    }

    /** The command at another scope, and without its `expect`, since `expect 1` turns symmetry breaking off. */
    private static Command adjusted(Command old, int scope, int steps) {
        return new Command(
                old.pos, old.nameExpr, old.label, old.check, scope < 0 ? old.overall : scope, old.bitwidth,
                old.maxseq, steps < 0 ? old.minprefix : 1, steps < 0 ? old.maxprefix : steps, -1, old.scope,
                old.additionalExactScopes, old.commandKeyword, old.formula, old.parent);
    }

    /**
     * The size, the start of the loop and each state, with semicolons between them. A state is `name=tuples` and a tab
     * for each signature and field, and for each parameter of a static command.
     */
    private static String describe(CompModule module, Command command, A4Solution solution, boolean isTemporal) {
        StringBuilder[] states = new StringBuilder[isTemporal ? solution.getTraceLength() : 1];
        Arrays.setAll(states, state -> new StringBuilder());
        int size = 0;
        for (Sig sig : module.getAllReachableSigs()) {
            Set<String> ever = new HashSet<>();
            for (int state = 0; state < states.length && !sig.builtin && sig.isMeta == null; state++) {
                A4TupleSet atoms = solution.eval(sig, state);
                atoms.forEach(atom -> ever.add(atom.atom(0)));
                states[state].append(entry(sig.label, atoms));
                for (Sig.Field field : sig.getFields()) {
                    states[state].append(entry(sig.label + "." + field.label, solution.eval(field, state)));
                }
            }
            size = sig.isTopLevel() ? Math.max(size, ever.size()) : size;
        }
        List<ExprVar> parameters = isTemporal ? List.of() : parameters(module, command);
        for (int index = 0; index < parameters.size(); index++) {
            String skolem = "$" + command.label + "_" + parameters.get(index).label;
            states[0].append(entry("parameter " + index, witness(solution, skolem)));
        }
        return size + ";" + (isTemporal ? solution.getLoopState() : 0) + ";" + String.join(";", states);
    }

    private static List<ExprVar> parameters(CompModule module, Command command) {
        for (Func function : module.getAllFunc()) {
            if (!command.check && function.label.equals("this/" + command.label)) {
                return function.params();
            }
        }
        return List.of();
    }

    private static A4TupleSet witness(A4Solution solution, String name) {
        for (ExprVar skolem : solution.getAllSkolems()) {
            if (skolem.label.equals(name)) {
                return (A4TupleSet) solution.eval(skolem);
            }
        }
        throw new IllegalStateException("the instance has no value for " + name);
    }

    private static String entry(String name, A4TupleSet value) {
        StringJoiner tuples = new StringJoiner(",", name + "=", "\t");
        for (A4Tuple tuple : value) {
            StringJoiner atoms = new StringJoiner(" ");
            for (int column = 0; column < tuple.arity(); column++) {
                atoms.add(tuple.atom(column));
            }
            tuples.add(atoms.toString());
        }
        return tuples.toString();
    }

    private static void reply(String kind, String text) {
        System.out.print("\n@" + kind + "\t" + text.replace('\n', ' ').replace('\r', ' ') + "\n");
        System.out.flush();
    }
}
