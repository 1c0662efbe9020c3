import { exposeDingTalkSignIn } from 'dingtalk-signin/preload';
import { contextBridge, ipcRenderer } from 'electron';

exposeDingTalkSignIn();
contextBridge.exposeInMainWorld('askServer', (id: string) => ipcRenderer.invoke('ask-server', id));
