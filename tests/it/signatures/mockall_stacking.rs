//! `#[role]` with `#[automock]` and `#[async_trait]`, in each order that mockall allows.

use async_trait::async_trait;
use mockall::automock;
use rolecall::prelude::*;

use super::spawned;

macro_rules! stacked {
    ($($module:ident: $(#[$attribute:meta])*;)*) => {$(
        mod $module {
            use super::*;

            $(#[$attribute])*
            trait Mailer {
                fn quota(&self) -> u64;
                async fn send(&self, to: &str) -> u64;
            }

            #[test]
            fn the_mock_goes_into_the_slot() {
                let mut mock = MockMailer::new();
                mock.expect_quota().times(1).return_const(5_u64);
                mock.expect_send().times(1).returning(|to| to.len() as u64);
                let slot: MailerSlot = MailerSlot::inject(mock);
                assert_eq!(spawned(async move { slot.quota() + slot.send("ab").await }), 7);
            }
        }
    )*};
}

stacked! {
    role_automock: #[role] #[automock];
    role_cfg_attr: #[role] #[cfg_attr(test, automock)];
    role_automock_async_trait: #[role] #[automock] #[async_trait];
}
