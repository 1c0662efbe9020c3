import { exposeDingTalkSignIn } from 'dingtalk-signin/preload';

exposeDingTalkSignIn();
