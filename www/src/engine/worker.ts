// Both workers run this one script, so that the engine is downloaded once.
import { expose } from "comlink";
import { analyses } from "./analyses";
import { questions } from "./questions";

expose(self.name === "analyses" ? analyses : questions);
