import { fields } from "./fields.ts";
import { profile } from "./profile.ts";

export default [profile, fields];
