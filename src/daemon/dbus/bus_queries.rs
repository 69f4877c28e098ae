//! What the service asks the bus about its callers. The daemon does not block on an answer, which comes among
//! the calls.

use std::num::NonZeroU32;
use std::rc::Rc;

use zbus::Message;
use zbus::message::Type;

use super::Service;
use super::call::{Call, ObjectRef};
use super::error_reply::ErrorReply;
use super::table::Handler;
use crate::api::{DBUS, DBUS_PATH};
use crate::daemon::history::Program;

const ROOT_USER: u32 = 0;

pub enum BusQuery {
    Process(Rc<Program>),
    /// The call goes on with this handler if its user is root.
    User(Call, Handler),
}

/// The unanswered queries, each with the serial number of its message.
pub type BusQueries = Vec<(NonZeroU32, BusQuery)>;

impl Service<'_> {
    /// The query goes out before the reply to a program's first call, so the program is still there.
    pub(super) fn identify_caller(&mut self, call: &Call) {
        if self.server.programs.get(&call.sender).is_none() {
            let program = self.server.programs.add(&call.sender);
            self.query_bus("GetConnectionUnixProcessID", &call.sender, BusQuery::Process(program));
        }
    }

    /// On the system bus, runs `handler` only for root. The daemon checks that itself, since a rule of the bus's
    /// policy would hold only for the ways of spelling a call that it names, and only where it is installed.
    pub(super) fn for_root_only(&mut self, call: &Call, handler: Handler) -> Result<(), ErrorReply> {
        if !self.server.is_on_system_bus {
            return handler(self, call);
        }
        if call.caller().is_some() {
            self.query_bus("GetConnectionUnixUser", &call.sender, BusQuery::User(call.clone(), handler));
        }
        Ok(())
    }

    pub(super) fn take_answer(&mut self, answer: &Message) {
        let header = answer.header();
        // Any client can send a reply, but none can give it the bus's name.
        let serial = header.reply_serial().filter(|_| header.sender().is_some_and(|sender| sender == DBUS));
        let Some((_, query)) =
            self.server.bus_queries.extract_if(.., |(asked, _)| Some(*asked) == serial).next()
        else {
            return;
        };
        let number: Option<u32> =
            answer.body().deserialize().ok().filter(|_| answer.message_type() == Type::MethodReturn);
        match query {
            BusQuery::Process(program) => number.into_iter().for_each(|process| program.identify(process)),
            BusQuery::User(Call { message, .. }, handler) => {
                // A reload may have moved or removed the call's panel meanwhile.
                let call = Call::new(ObjectRef::of(self, &message), message);
                let outcome = match number {
                    Some(ROOT_USER) => handler(self, &call),
                    _ => Err(ErrorReply::standard("AccessDenied", "only root may make this call".into())),
                };
                if outcome.is_err() {
                    self.finish(&call, outcome);
                }
            }
        }
    }

    fn query_bus(&mut self, member: &'static str, connection: &str, query: BusQuery) {
        let message =
            Message::method_call(DBUS_PATH, member).destination(DBUS).interface(DBUS).build(&connection);
        if let Ok(message) = &message {
            self.server.bus_queries.push((message.primary_header().serial_num(), query));
        }
        self.server.outbox.push(message);
    }
}
